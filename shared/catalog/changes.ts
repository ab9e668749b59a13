import { hexId } from '../can/hex';
import { plural } from '../text/plural';
import { isDecoded, type Catalog, type Message, type Signal } from './model';
import { templateText } from './template';

/** A difference that shows on the wire. */
export interface Change {
  readonly kind: 'renumbered' | 'laid out differently' | 'removed' | 'added';
  readonly bus: string;
  readonly message: string;
  readonly detail: string;
}

function shapeOf(signal: Signal, { signals }: Message): string {
  const { startBit, length, byteOrder, type, factor, divisor, offset, presentWhen } = signal;
  const page = presentWhen && [signals[presentWhen.multiplexer]!.startBit, presentWhen.ranges];
  return JSON.stringify([startBit, length, byteOrder, type, factor / divisor, offset, page]);
}

/** A new name alone is no difference, but a name that has moved to other bits is. */
function layoutDifference(before: Message, after: Message): string | undefined {
  if (before.length !== after.length) return `${plural(before.length, 'byte')} → ${after.length}`;
  const shapes = (message: Message): Map<string, string> =>
    new Map([
      ...message.signals.filter(isDecoded).map((signal) => [signal.name, shapeOf(signal, message)] as const),
      ...message.channels.map(
        ({ name, signals }) =>
          [templateText(name), signals.map((index) => shapeOf(message.signals[index]!, message)).join()] as const,
      ),
    ]);
  const differing = (these: Map<string, string>, those: Map<string, string>): string[] => {
    const known = new Set(those.values());
    return [...these]
      .filter(([name, shape]) => (those.has(name) ? those.get(name) !== shape : !known.has(shape)))
      .map(([name]) => name);
  };
  const [old, current] = [shapes(before), shapes(after)];
  return [...new Set([...differing(old, current), ...differing(current, old)])].join(', ') || undefined;
}

const idOf = ({ id, extended }: Message): string => `0x${hexId(id, extended)}`;

/** Names may repeat, and may change: messages pair by name and ID, then by name, then by ID. */
function pair(before: Catalog, after: Catalog): { pairs: [Message, Message][]; removed: Message[]; added: Message[] } {
  const common = new Set(
    before.buses.map(({ name }) => name).filter((name) => after.buses.some((bus) => bus.name === name)),
  );
  const pairs: [Message, Message][] = [];
  let [removed, added] = [[...before.messages], [...after.messages]];
  for (const identify of [(message: Message) => [message.name, idOf(message)], ({ name }: Message) => name, idOf]) {
    // A bus may be named after its file, and the file after its version.
    const keyOf = (message: Message): string =>
      JSON.stringify([common.has(message.bus) && message.bus, identify(message)]);
    const waiting = new Map<string, Message[]>();
    for (const message of added) waiting.set(keyOf(message), [...(waiting.get(keyOf(message)) ?? []), message]);
    removed = removed.filter((message) => {
      const partner = waiting.get(keyOf(message))?.shift();
      if (partner) pairs.push([message, partner]);
      return !partner;
    });
    added = [...waiting.values()].flat();
  }
  return { pairs, removed, added };
}

export function countRenumbered(before: Catalog, after: Catalog): number {
  return pair(before, after).pairs.filter(([old, now]) => idOf(old) !== idOf(now)).length;
}

export function changesBetween(before: Catalog, after: Catalog): Change[] {
  const { pairs, removed, added } = pair(before, after);
  const change = (kind: Change['kind'], { bus, name }: Message, detail: string | undefined): Change[] =>
    detail === undefined ? [] : [{ kind, bus, message: name, detail }];
  return [
    ...pairs.flatMap(([old, now]) =>
      change('renumbered', now, idOf(old) === idOf(now) ? undefined : `${idOf(old)} → ${idOf(now)}`),
    ),
    ...pairs.flatMap(([old, now]) => change('laid out differently', now, layoutDifference(old, now))),
    ...removed.flatMap((message) => change('removed', message, idOf(message))),
    ...added.flatMap((message) => change('added', message, idOf(message))),
  ];
}

/** `12 messages renumbered, 1 added`. Null if frames of the old definitions still read the same. */
export function summariseConflicts(changes: readonly Change[]): string | null {
  if (changes.every(({ kind }) => kind === 'added')) return null;
  return [...new Set(changes.map(({ kind }) => kind))]
    .map((kind, place) => {
      const count = changes.filter((change) => change.kind === kind).length;
      return `${place === 0 ? plural(count, 'message') : count} ${kind}`;
    })
    .join(', ');
}

/** Whether the same inputs give the same frame on the same bus, and mean the same. */
export function sendsAlike(first: Message, second: Message): boolean {
  const essence = ({ bus, id, extended, fd, bitRateSwitch, length, command, isIncomplete, signals }: Message): string =>
    JSON.stringify(
      [bus, id, extended, fd, bitRateSwitch, length, command, isIncomplete, signals],
      (key, value: unknown) => (key === 'simulation' ? undefined : typeof value === 'bigint' ? String(value) : value),
    );
  return essence(first) === essence(second);
}
