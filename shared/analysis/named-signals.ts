// Signals that the user has named in the Bits panel. They are laid over the definitions only where frames are decoded.
// Sending has its own catalog, so a message of which only some bits are known can never be sent.
import { Flag, MAX_CLASSIC_LENGTH } from '../can/frame';
import {
  EMPTY_CATALOG,
  type Catalog,
  type Channel,
  type FrameSource,
  type Message,
  type Signal,
} from '../catalog/model';
import { MessageTable } from '../codec/frame-decoder';
import { groupBy } from '../group-by';
import { NAMED_FOLDER } from '../series/series-id';
import type { NamedSignal } from '../workspace/workspace';
import { emptyMessageOf, framesKey, parseHexId } from './bit-series';

export function namedSeriesId({ name }: Pick<NamedSignal, 'name'>): string {
  return NAMED_FOLDER + name;
}

export function sourceOfNamed({ bus, id }: NamedSignal): FrameSource {
  return { bus, ...parseHexId(id) };
}

export function signalOfNamed(named: NamedSignal): Signal {
  const { name, startBit, length, byteOrder, isSigned, scale: factor, offset, unit } = named;
  const type = isSigned ? 'signed' : 'unsigned';
  return { name, startBit, length, byteOrder, type, role: 'value', unit, factor, divisor: 1, offset };
}

/** The signals of each ID on each bus. */
function byFrames(all: readonly NamedSignal[]): NamedSignal[][] {
  return [...groupBy(all, (named) => framesKey(sourceOfNamed(named))).values()];
}

/** Any frame is long enough for it: a short one yields the signals that fit. */
function standInFor(named: NamedSignal): Message {
  return { ...emptyMessageOf(sourceOfNamed(named)), name: `ID_${named.id}`, isStandIn: true, isPartlyKnown: true };
}

function withSignals(message: Message, added: readonly NamedSignal[]): Message {
  const signals = added.map((named) => ({ ...signalOfNamed(named), name: namedSeriesId(named) }));
  const channels = added.map((named, place): Channel => {
    const path = [namedSeriesId(named)];
    const source = sourceOfNamed(named);
    const summary = `Named in Bits, in ${framesKey(source)}`;
    return { name: path, path, unit: named.unit, signals: [message.signals.length + place], summary, source };
  });
  return { ...message, signals: [...message.signals, ...signals], channels: [...message.channels, ...channels] };
}

function couldDecode(message: Message, { id, extended }: FrameSource): boolean {
  if (message.id !== id && message.alsoMatches !== 'pgn') return false;
  return new MessageTable([message]).find(id, extended ? Flag.Extended : 0) !== undefined;
}

/**
 * Which message decodes an ID depends on the binding of its bus. So a named signal joins every message that could, and
 * also a stand-in for when none does. Its series has the same name in each.
 */
export function withNamedSignals(catalog: Catalog, all: readonly NamedSignal[] = []): Catalog {
  if (all.length === 0) return catalog;
  const groups = byFrames(all).map((signals) => ({ signals, source: sourceOfNamed(signals[0]!) }));
  const defined = catalog.messages.map((message) => {
    const added = groups.filter(({ source }) => couldDecode(message, source)).flatMap(({ signals }) => signals);
    return added.length > 0 ? withSignals(message, added) : message;
  });
  const standIns = groups.map(({ signals }) => withSignals(standInFor(signals[0]!), signals));
  return { ...catalog, messages: [...defined, ...standIns] };
}

/** The named signals alone, as definitions to export: a bus for each bus that they were named on. */
export function catalogOfNamedSignals(all: readonly NamedSignal[]): Catalog {
  const messages = byFrames(all).map((group): Message => {
    const length = Math.max(...group.map(({ frameLength }) => frameLength));
    const signals = group.map(signalOfNamed);
    return { ...standInFor(group[0]!), length, fd: length > MAX_CLASSIC_LENGTH, signals };
  });
  const buses = [...new Set(all.map(({ bus }) => bus))].map((name) => ({ name, bitrate: null, isSeparate: false }));
  return { ...EMPTY_CATALOG, buses, messages };
}
