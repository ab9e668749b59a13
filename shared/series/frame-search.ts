import { lengthAt, type FrameBatch } from '../can/batch';
import { Flag } from '../can/frame';
import { hexBytes } from '../can/hex';
import { couldFillTo } from '../catalog/template';
import { formatValue, labelOf } from '../codec/format-value';
import type { Signal } from '../catalog/model';
import { UserError } from '../errors';
import { suggest } from '../text/nearest';
import { parseFilter, type FrameFilter } from './frame-rows';
import type { SeriesDecoder } from './series-decoder';
import { seriesPattern } from './series-pattern';

export interface FrameSearch {
  /** Frames of other streams cannot match. Nothing if any can. */
  readonly streams?: FrameFilter;
  /** Of a condition: the series that it asks about, and the last value that it has looked at, with its unit. */
  readonly series?: readonly string[];
  readonly lastValue?: string;
  /** For a frame that passes `streams`. */
  matches(batch: FrameBatch, index: number): boolean;
}

type Value = number | bigint;
type ValueTest = (signal: Signal, value: Value) => boolean;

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

function valueTest(operator: string, operand: string, signals: readonly Signal[]): ValueTest {
  const order = ORDERS[operator];
  if (order) {
    const limit = limitAfter(operator, operand);
    return (_, value) => order(value, limit);
  }
  const [limit, label] = [numberIn(operand), operand.toLowerCase()];
  const labels = signals.flatMap((signal) => signal.labels ?? []).map(({ text }) => text);
  if (limit === undefined && !labels.some((text) => text.toLowerCase() === label)) {
    throw new UserError(
      `"${operand}" is no number, and no label of this signal; ${suggest(operand, labels, 'type a number')}`,
    );
  }
  // What is typed from the screen equals the value that it was rounded from.
  const isEqual: ValueTest = (signal, value) =>
    limit === undefined
      ? labelOf(signal, value)?.toLowerCase() === label
      : value === limit || (typeof value === 'number' && Number(formatValue(signal, value)) === limit);
  return (signal, value) => isEqual(signal, value) !== (operator === '!=');
}

function conditionSearch(
  [name, operator, operand]: string[],
  decoder: SeriesDecoder,
  allIds: readonly string[],
): FrameSearch {
  const ids = allIds.includes(name!) ? [name!] : allIds.filter(seriesPattern(name!));
  if (ids.length === 0) {
    const names = allIds.map((id) => id.split('/').slice(-name!.split('/').length).join('/'));
    throw new UserError(`There is no signal "${name}"; ${suggest(name!, names, 'name one as the Signals panel does')}`);
  }
  const { frames } = decoder;
  const signalsOf = new Map(
    frames.messages.map((message) => {
      const channels = message.channels.filter(({ path }) => ids.some((id) => couldFillTo(path, id)));
      return [message, channels.flatMap((channel) => channel.signals.map((signal) => message.signals[signal]!))];
    }),
  );
  const [wanted, holds] = [new Set(ids), valueTest(operator!, operand!, [...signalsOf.values()].flat())];
  let last: { signal: Signal; value: Value; unit: string } | undefined;
  return {
    series: ids,
    get lastValue() {
      return last && `${formatValue(last.signal, last.value)} ${last.unit}`.trimEnd();
    },
    streams: (bus, id, flags) =>
      frames.messagesOf(bus, id, flags).some((message) => message && signalsOf.get(message)!.length > 0),
    matches(batch, index) {
      let found = false;
      decoder.visit(batch, index, ({ id, unit }, { message, exactValue }, signal) => {
        if (found || !wanted.has(id)) return;
        last = { signal: message.signals[signal]!, value: exactValue(signal), unit };
        found = holds(last.signal, last.value);
      });
      return found;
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

/** The name, operator and operand of `Voltage > 400`. */
export function splitCondition(text: string): string[] | undefined {
  return /^(.*?)(<=|>=|!=|==?|<|>)(.*)$/
    .exec(text)
    ?.slice(1)
    .map((part) => part.trim());
}

/** For values that no signal carries, which `spell` rounds as the window does. */
export function numberTest(operator: string, operand: string, spell: (value: number) => string) {
  const [limit, order] = [limitAfter(operator, operand), ORDERS[operator]];
  return (value: number): boolean =>
    !Number.isNaN(value) && (order?.(value, limit) ?? (Number(spell(value)) === limit) !== (operator === '!='));
}

/** Reads `Voltage > 400`, `1A0#FF??01`, or a filter of the frame table. `seriesIds` gives the series that there are. */
export function parseSearch(
  text: string,
  decoder: SeriesDecoder,
  seriesIds: (name: string) => readonly string[],
): FrameSearch {
  const condition = splitCondition(text);
  if (condition) return conditionSearch(condition, decoder, seriesIds(condition[0]!));
  const [, filter = '', bytes] = /^([^#]*)(?:#+(.*))?/.exec(text)!;
  return { streams: parseFilter(filter, decoder.frames), matches: bytes?.trim() ? bytesTest(bytes) : () => true };
}
