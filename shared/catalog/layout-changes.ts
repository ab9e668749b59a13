import { bitMask } from '../codec/bit-runs';
import { plural } from '../text/plural';
import { isDecoded, type Message, type Signal } from './model';
import { indexSignals, templateText } from './template';

export interface Difference {
  readonly text: string;
  /** Firmware that has the old layout would misread the new. */
  readonly breaks: boolean;
  /** Only a name or label differs, which may be a new word for the same thing. */
  readonly isWording?: boolean;
}

/** What decides a signal's value, in words. Two spellings of the same bits give the same words. */
function shapeOf({ signals }: Message, signal: Signal): string[] {
  const { length, byteOrder, type, factor, divisor, offset, presentWhen } = signal;
  const mask = bitMask(signal).toString(2);
  const [lowest, highest] = [mask.length - 1 - mask.lastIndexOf('1'), mask.length - 1];
  const isInOneByte = lowest >> 3 === highest >> 3;
  const selector = presentWhen && signals[presentWhen.multiplexer]!;
  return [
    `${plural(length, 'bit')} from ${isInOneByte ? lowest : signal.startBit}`,
    isInOneByte ? 'one byte' : `${byteOrder}-endian`,
    type,
    `scale ${Number((factor / divisor).toPrecision(12))}`,
    `offset ${offset}`,
    selector
      ? `page ${presentWhen.ranges.map((range) => [...new Set(range)].join('-')).join()} of bit ${selector.startBit}`
      : 'no page',
  ];
}

/** Labels are part of the protocol where one has moved to another value. */
function movedLabel(before: Signal, after: Signal): string | undefined {
  const now = new Map(after.labels?.map(({ raw, text }) => [raw, text]));
  const rawOf = new Map(after.labels?.map(({ raw, text }) => [text, raw]));
  const moved = before.labels?.find(({ raw, text }) => now.get(raw) !== text && rawOf.has(text));
  return moved && `${moved.text} ${moved.raw} → ${rawOf.get(moved.text)}`;
}

function rewordedLabels(before: Signal, after: Signal): string[] {
  const now = new Map(after.labels?.map(({ raw, text }) => [raw, text]));
  return (before.labels ?? []).flatMap(({ raw, text }) =>
    now.has(raw) && now.get(raw) !== text ? `${text} → ${now.get(raw)}` : [],
  );
}

/** The same bits in another unit are another quantity, but `degC` and `°C` are one unit. */
function changedUnit({ unit: before }: Signal, { unit: after }: Signal): string | undefined {
  const [first, second] = [before, after].map((unit) =>
    unit.replace(/°|deg(?:rees?)?|\s/gi, '').replace(/^.{3,}$/, (word) => word.toLowerCase()),
  );
  return before && after && first !== second ? `unit ${before} → ${after}` : undefined;
}

/** A signal goes by its topics where it has any, since the names that are made up for points shift. */
export function namesOf({ signals, channels }: Message): Map<string, Signal> {
  const named = new Map<string, Signal>();
  for (const { name, signals: places } of channels) {
    const topic = name.map((part) => (typeof part === 'string' ? part : '{}')).join('');
    const key = named.has(topic) || named.has(`${topic}[0]`) ? templateText(name) : topic;
    places.forEach((place, element) => named.set(places.length > 1 ? `${key}[${element}]` : key, signals[place]!));
    indexSignals(name).forEach((place, index) => named.set(`index ${index + 1} of ${key}`, signals[place]!));
  }
  const used = new Set(named.values());
  for (const signal of signals) if (!used.has(signal) && !named.has(signal.name)) named.set(signal.name, signal);
  return new Map([...named].filter(([, signal]) => isDecoded(signal)));
}

/** A signal is followed by its name and, if that is gone, by its bits. */
export function layoutDifferences(before: Message, after: Message): Difference[] {
  const [old, current] = [namesOf(before), namesOf(after)];
  const byShape = (message: Message, signals: Map<string, Signal>): Map<string, string> =>
    new Map([...signals].map(([name, signal]) => [shapeOf(message, signal).join(), name]));
  const [oldShapes, currentShapes] = [byShape(before, old), byShape(after, current)];

  const differences: Difference[] = [];
  const note = (text: string, breaks: boolean): void => void differences.push({ text, breaks });
  if (before.length !== after.length)
    note(`${plural(before.length, 'byte')} → ${after.length}`, after.length < before.length);
  if (before.fd !== after.fd) note(after.fd ? 'classic → FD' : 'FD → classic', after.fd);
  for (const [name, signal] of old) {
    const from = shapeOf(before, signal);
    const newName = current.has(name) ? name : currentShapes.get(from.join());
    const partner = newName === undefined ? undefined : current.get(newName)!;
    // Reserved bits are there to be given a use.
    const isRead = signal.role !== 'reserved';
    if (!partner || (isRead && partner.role === 'reserved')) {
      note(`${name} is gone`, isRead);
      continue;
    }
    const to = shapeOf(after, partner);
    const changed = from.flatMap((part, place) => (part === to[place] ? [] : `${part} → ${to[place]}`));
    const texts = [...changed, movedLabel(signal, partner), changedUnit(signal, partner)].filter(Boolean);
    const renaming = newName === name ? [] : [`now ${newName}`];
    const words = [...renaming, ...rewordedLabels(signal, partner)];
    if (texts.length > 0) note(`${name}: ${[...renaming, ...texts].join(', ')}`, isRead);
    else if (words.length > 0)
      differences.push({ text: `${name}: ${words.join(', ')}`, breaks: false, isWording: true });
  }
  for (const [name, signal] of current) {
    if (!old.has(name) && !oldShapes.has(shapeOf(after, signal).join())) note(`${name} is new`, false);
  }
  return differences;
}
