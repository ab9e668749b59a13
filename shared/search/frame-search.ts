import { lengthAt, type FrameBatch } from '../can/batch';
import { Flag } from '../can/frame';
import { hexBytes } from '../can/hex';
import { couldFillTo } from '../catalog/template';
import { formatSampleWithUnit, formatValue, labelOf } from '../codec/format-value';
import { J1939_STATES, stateOf } from '../codec/states';
import { isJ1939, type Message, type Signal } from '../catalog/model';
import { UserError } from '../errors';
import { suggest } from '../text/nearest';
import { parseFilter, type FrameFilter } from '../monitor/frame-rows';
import type { BusSeries, SeriesDecoder } from '../series/series-decoder';
import { splitAtBus } from '../series/series-id';
import { seriesPattern } from './series-pattern';

export interface FrameSearch {
  /** Frames of other streams cannot match. Nothing if any can. */
  readonly streams?: FrameFilter;
  /** Of a condition: the plain ids of the series that it asks about, their messages, and the bus if it names one. */
  readonly series?: readonly string[];
  readonly messages?: readonly Message[];
  readonly bus?: string;
  /** Of a condition: the last value that it has looked at, with its unit. */
  readonly lastValue?: string;
  /** For a frame that passes `streams`. */
  matches(batch: FrameBatch, index: number): boolean;
  /** Of a condition: tells for each series of such a frame whether its value meets the condition. */
  testSeries?(batch: FrameBatch, index: number, report: (fullId: string, holds: boolean) => void): void;
}

type Value = number | bigint;
type ValueTest = (message: Message, signal: Signal, value: Value) => boolean;

const ORDERS: Partial<Record<string, (value: Value, limit: Value) => boolean>> = {
  '<': (value, limit) => value < limit,
  '<=': (value, limit) => value <= limit,
  '>': (value, limit) => value > limit,
  '>=': (value, limit) => value >= limit,
};

function numberIn(text: string): Value | undefined {
  if (/^(?:-?\d+|0x[\da-f]+)$/i.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  return /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : undefined;
}

function limitAfter(operator: string, operand: string): Value {
  const limit = numberIn(operand);
  if (limit === undefined) throw new UserError(`A number, without a unit, must follow ${operator}.`);
  return limit;
}

/** A state such as "not available" is no number, so it meets no comparison with one. Nor does NaN. */
function numberTestOfSignal(operator: string, limit: Value): ValueTest {
  // What is typed from the screen equals the value that it was rounded from.
  const isEqual = (signal: Signal, value: Value): boolean =>
    value === limit || (typeof value === 'number' && Number(formatValue(signal, value)) === limit);
  return (message, signal, value) =>
    !Number.isNaN(value) &&
    stateOf(message, signal, value) === undefined &&
    (ORDERS[operator]?.(value, limit) ?? isEqual(signal, value) !== (operator === '!='));
}

function valueTest(operator: string, operand: string, labels: readonly string[]): ValueTest {
  const limit = ORDERS[operator] ? limitAfter(operator, operand) : numberIn(operand);
  if (limit !== undefined) return numberTestOfSignal(operator, limit);
  const label = operand.toLowerCase();
  if (!labels.some((text) => text.toLowerCase() === label)) {
    throw new UserError(
      `"${operand}" is no number, and no label of this signal; ${suggest(operand, labels, 'type a number')}`,
    );
  }
  return (message, signal, value) =>
    ((stateOf(message, signal, value) ?? labelOf(signal, value))?.toLowerCase() === label) !== (operator === '!=');
}

/** The plain ids that a name stands for, and the bus if the name ends in one. */
function findSeries(name: string, plainIds: (name: string) => readonly string[]): { ids: string[]; bus?: string } {
  const matching = (text: string): string[] => {
    const all = [...new Set(plainIds(text))];
    return all.includes(text) ? [text] : all.filter(seriesPattern(text));
  };
  const ids = matching(name);
  if (ids.length > 0) return { ids };
  const { plainId = name, bus } = splitAtBus(name) ?? {};
  const idsOnBus = matching(plainId);
  if (idsOnBus.length > 0) return { ids: idsOnBus, bus };
  const names = plainIds(name).map((id) => id.split('/').slice(-name.split('/').length).join('/'));
  throw new UserError(`There is no signal "${name}"; ${suggest(name, names, 'name one as the Signals panel does')}`);
}

function conditionSearch(
  [name, operator, operand]: string[],
  decoder: SeriesDecoder,
  plainIds: (name: string) => readonly string[],
): FrameSearch {
  const { ids, bus: wantedBus } = findSeries(name!, plainIds);
  const { frames } = decoder;
  const busNames = frames.buses.map((bus) => bus.name);
  if (wantedBus !== undefined && busNames.length > 0 && !busNames.includes(wantedBus))
    throw new UserError(`There is no bus "${wantedBus}". The buses are ${busNames.join(', ')}.`);
  const feeders = new Set<Message | undefined>();
  const labels: string[] = [];
  for (const message of frames.messages) {
    const channels = message.channels.filter(({ path }) => ids.some((id) => couldFillTo(path, id)));
    if (channels.length === 0) continue;
    feeders.add(message);
    for (const signal of channels.flatMap(({ signals }) => signals))
      labels.push(
        ...(message.signals[signal]!.labels ?? []).map(({ text }) => text),
        ...(isJ1939(message) ? J1939_STATES : []),
      );
  }
  const wanted = new Set(ids);
  const isWanted = ({ plainId, bus }: BusSeries): boolean => wanted.has(plainId) && (wantedBus ?? bus) === bus;
  const holds = valueTest(operator!, operand!, labels);
  let last: Parameters<typeof formatSampleWithUnit> | undefined;
  return {
    series: ids,
    messages: frames.messages.filter((message) => feeders.has(message)),
    bus: wantedBus,
    get lastValue() {
      return last && formatSampleWithUnit(...last);
    },
    streams: (bus, id, flags) => frames.messagesOf(bus, id, flags).some((message) => feeders.has(message)),
    matches(batch, index) {
      let found = false;
      decoder.visit(batch, index, (series, { message, exactValue }, signal) => {
        if (found || !isWanted(series)) return;
        last = [message, message.signals[signal]!, exactValue(signal), series.unit];
        found = holds(message, message.signals[signal]!, exactValue(signal));
      });
      return found;
    },
    testSeries(batch, index, report) {
      decoder.visit(batch, index, (series, { message, exactValue }, signal) => {
        if (isWanted(series)) report(series.fullId, holds(message, message.signals[signal]!, exactValue(signal)));
      });
    },
  };
}

function bytesTest(text: string): FrameSearch['matches'] {
  const [, anywhere, digits] = /^(\*?)((?:[\da-f?]{2})+)\*?$/i.exec(text.replace(/[\s.]/g, '')) ?? [];
  if (!digits)
    throw new UserError('Pairs of hex digits must follow #. A ? is any digit, and a * before them any place.');
  const pattern = new RegExp(`^${anywhere && '(?:..)*'}${digits.toUpperCase().replaceAll('?', '.')}`);
  return (batch, index) => {
    const start = batch.offset[index]!;
    return (
      !(batch.flags[index]! & Flag.Remote) &&
      pattern.test(hexBytes(batch.data.subarray(start, start + lengthAt(batch, index))))
    );
  };
}

/** The name, operator and operand of `Voltage > 400`. The name and a label may be in quotes, as in math. */
export function splitCondition(text: string): string[] | undefined {
  const parts = /^\s*"([^"]*)"\s*(<=|>=|!=|==?|<|>)(.*)$/.exec(text) ?? /^(.*?)(<=|>=|!=|==?|<|>)(.*)$/.exec(text);
  return parts?.slice(1).map((part) => part.trim().replace(/^"([^"]*)"$/, '$1'));
}

/** For values that no signal carries, which `spell` rounds as the window does. */
export function numberTest(operator: string, operand: string, spell: (value: number) => string) {
  const [limit, order] = [limitAfter(operator, operand), ORDERS[operator]];
  return (value: number): boolean =>
    !Number.isNaN(value) && (order?.(value, limit) ?? (Number(spell(value)) === limit) !== (operator === '!='));
}

/** Reads `Voltage > 400`, `1A0#FF??01`, or a filter of the frame table. `seriesIds` gives the plain ids that there are. */
export function parseSearch(
  text: string,
  decoder: SeriesDecoder,
  seriesIds: (name: string) => readonly string[],
): FrameSearch {
  const condition = splitCondition(text);
  if (condition) return conditionSearch(condition, decoder, seriesIds);
  const [, filter = '', bytes] = /^([^#]*)(?:#+(.*))?/.exec(text)!;
  return { streams: parseFilter(filter, decoder.frames), matches: bytes?.trim() ? bytesTest(bytes) : () => true };
}
