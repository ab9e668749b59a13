import { idText } from '../can/hex';
import { plural } from '../text/plural';
import { layoutDifferences } from './layout-changes';
import { isJ1939, type Catalog, type Message } from './model';
import { pairMessages, type Pairing } from './pair-messages';

/** In the order in which they are listed. */
const KINDS = ['bit rate', 'renumbered', 'laid out differently', 'removed', 'added', 'retimed', 'renamed'] as const;

/** A difference between two catalogs that shows on the wire. */
export interface Change {
  readonly kind: (typeof KINDS)[number];
  readonly bus: string;
  /** Empty for the bit rate. */
  readonly message: string;
  readonly detail: string;
  /** Firmware that has the old definitions would misread the new bus, or no longer find this message. */
  readonly breaks: boolean;
}

function hasSamePlaceAndNames(old: Message, now: Message): boolean {
  const isSamePlace = old.bus === now.bus && old.id === now.id && old.extended === now.extended;
  const { signals } = now;
  return (
    isSamePlace &&
    old.signals.length === signals.length &&
    old.signals.every(({ name }, at) => name === signals[at]!.name)
  );
}

export function countRenumbered(before: Catalog, after: Catalog): number {
  // It runs on the main thread at each save. Most messages are unchanged, and pairing thousands takes 100 ms.
  const byName = new Map(after.messages.map((message) => [message.name, message]));
  const unchanged = new Set<Message>();
  for (const old of before.messages) {
    const now = byName.get(old.name);
    if (now && !unchanged.has(now) && hasSamePlaceAndNames(old, now)) unchanged.add(old).add(now);
  }
  const rest = (catalog: Catalog) => ({ ...catalog, messages: catalog.messages.filter((one) => !unchanged.has(one)) });
  return pairMessages(rest(before), rest(after)).pairs.filter(([old, now]) => idText(old) !== idText(now)).length;
}

/** A bus under a new name is known by its messages. */
function bitRateChanges(before: Catalog, after: Catalog, pairs: Pairing['pairs']): Change[] {
  return after.buses.flatMap(({ name, bitrate }) => {
    const oldName = before.buses.some((bus) => bus.name === name)
      ? name
      : pairs.find(([, now]) => now.bus === name)?.[0].bus;
    const old = before.buses.find((bus) => bus.name === oldName)?.bitrate;
    return old && bitrate && old !== bitrate
      ? { kind: 'bit rate', bus: name, message: '', detail: `${old} → ${bitrate}`, breaks: true }
      : [];
  });
}

function changesOf(old: Message, now: Message, move: string | undefined): Change[] {
  const change = (kind: Change['kind'], details: readonly (string | false | undefined)[], breaks = false): Change[] => {
    const detail = details.filter(Boolean).join('; ');
    return detail ? [{ kind, bus: now.bus, message: now.name, detail, breaks }] : [];
  };
  const differences = layoutDifferences(old, now);
  const wording = differences.filter(({ isWording }) => isWording).map(({ text }) => text);
  const layout = differences.filter(({ isWording }) => !isWording).map(({ text }) => text);
  const isMisread = differences.some(({ breaks }) => breaks);
  const [oldPeriod, period] = [old, now].map(({ periodMs }) => (periodMs ? `${periodMs} ms` : 'no period'));
  return [
    ...change('renumbered', [move], true),
    ...change('laid out differently', layout, isMisread),
    ...change('renamed', [old.name !== now.name && `it was ${old.name}`, ...wording]),
    // A period that is only simulated is not on the wire.
    ...change('retimed', [
      oldPeriod !== period && !old.hasSimulationRules && !now.hasSimulationRules && `${oldPeriod} → ${period}`,
    ]),
  ];
}

export function changesBetween(before: Catalog, after: Catalog): Change[] {
  const { pairs, removed, added, placeOf } = pairMessages(before, after);
  const oldOwners = new Map(before.messages.map((message) => [placeOf(message), message]));
  const moveOf = (old: Message, now: Message): string | undefined => {
    const hasLeftBus = old.bus !== now.bus && after.buses.some(({ name }) => name === old.bus);
    return placeOf(old) === placeOf(now)
      ? undefined
      : `${hasLeftBus ? `${old.bus} ` : ''}${idText(old)} → ${idText(now)}`;
  };
  const changes = [
    ...bitRateChanges(before, after, pairs),
    ...pairs.flatMap(([old, now]) => changesOf(old, now, moveOf(old, now))),
    ...removed.map((message): Change => ({
      kind: 'removed',
      bus: message.bus,
      message: message.name,
      detail: idText(message),
      breaks: false,
    })),
    ...added.map((message): Change => {
      const owner = oldOwners.get(placeOf(message));
      const detail = `${idText(message)}${owner ? `, which was ${owner.name}` : ''}`;
      return { kind: 'added', bus: message.bus, message: message.name, detail, breaks: owner !== undefined };
    }),
  ];
  return changes.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

/** `12 messages renumbered, 1 added`. */
function count(changes: readonly Change[]): string {
  const ofMessages = changes.filter(({ kind }) => kind !== 'bit rate');
  const counts = [...new Set(ofMessages.map(({ kind }) => kind))].map((kind, place) => {
    const number = ofMessages.filter((change) => change.kind === kind).length;
    return `${place === 0 ? plural(number, 'message') : number} ${kind}`;
  });
  return [...counts, ...(ofMessages.length < changes.length ? ['a bit rate changed'] : [])].join(', ');
}

/** Null if frames of the old definitions still read the same. */
export function summariseConflicts(changes: readonly Change[]): string | null {
  const ofFrames = changes.filter(({ kind }) => kind !== 'renamed' && kind !== 'retimed' && kind !== 'bit rate');
  return ofFrames.some(({ kind }) => kind !== 'added') ? count(ofFrames) : null;
}

export function describeChange({ bus, message, kind, detail }: Change): string {
  return `${[bus, message].filter(Boolean).join('/')}: ${kind}: ${detail}`;
}

export function judgeChanges(changes: readonly Change[]): string {
  if (changes.length === 0) return 'Nothing changes on the wire.';
  const verdict = changes.some(({ breaks }) => breaks) ? 'would misread the new bus' : 'misreads nothing';
  return `${count(changes).replace(/^a/, 'A')}. Old firmware ${verdict}.`;
}

/** Whether the same inputs give the same frame on the same bus, and mean the same. */
export function sendsAlike(first: Message, second: Message): boolean {
  const comparable = (key: string, value: unknown): unknown => {
    if (key === 'simulation') return undefined;
    // A finding has a line number, which changes with any edit above it.
    if (key === 'defaultProblem') return value !== undefined;
    return typeof value === 'bigint' ? String(value) : value;
  };
  const essence = (message: Message): string => {
    const { bus, id, extended, fd, bitRateSwitch, length, command, isIncomplete, signals } = message;
    const rules = [isIncomplete, isJ1939(message), message.sendProblem !== undefined, message.isPartlyKnown];
    return JSON.stringify([bus, id, extended, fd, bitRateSwitch, length, command, rules, signals], comparable);
  };
  return essence(first) === essence(second);
}
