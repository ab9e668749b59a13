import { hexId } from '../can/hex';
import { plural } from '../text/plural';
import { layoutDifferences, namesOf } from './layout-changes';
import type { Catalog, Message } from './model';

/** A difference between two catalogs that shows on the wire. */
export interface Change {
  readonly kind: 'renumbered' | 'laid out differently' | 'removed' | 'added' | 'renamed' | 'bit rate';
  readonly bus: string;
  /** Empty for the bit rate. */
  readonly message: string;
  readonly detail: string;
  /** Firmware that has the old definitions would misread the new bus, or no longer find this message. */
  readonly breaks: boolean;
}

interface Pairing {
  readonly pairs: [old: Message, now: Message][];
  readonly removed: Message[];
  readonly added: Message[];
  /** The same for messages on one ID of one wire. */
  readonly placeOf: (message: Message) => string;
}

const idOf = ({ id, extended }: Message): string => `0x${hexId(id, extended)}`;

/** Under another name and with none of its signals, it is another message. */
function isAkin(old: Message, now: Message): boolean {
  if (old.name === now.name) return true;
  const [before, after] = [namesOf(old), namesOf(now)];
  return before.size + after.size === 0 || [...before.keys()].some((name) => after.has(name));
}

/** Names may repeat, and may change: messages pair by name and ID, by name, by ID, and by name on another bus. */
function pair(before: Catalog, after: Catalog): Pairing {
  const common = new Set(
    before.buses.map(({ name }) => name).filter((name) => after.buses.some((bus) => bus.name === name)),
  );
  // A bus may be named after its file, and the file after its version.
  const wireOf = ({ bus }: Message): string => (common.has(bus) ? bus : '');
  const placeOf = (message: Message): string => `${idOf(message)}\0${wireOf(message)}`;
  const identities = [
    (message: Message) => `${placeOf(message)}\0${message.name}`,
    (message: Message) => `${wireOf(message)}\0${message.name}`,
    placeOf,
    ({ name }: Message) => name,
  ];
  const pairs: Pairing['pairs'] = [];
  let [removed, added] = [[...before.messages], [...after.messages]];
  for (const keyOf of identities) {
    const waiting = new Map<string, Message[]>();
    for (const message of added) waiting.set(keyOf(message), [...(waiting.get(keyOf(message)) ?? []), message]);
    removed = removed.filter((message) => {
      const [partner] = waiting.get(keyOf(message)) ?? [];
      return !(partner && isAkin(message, partner) && pairs.push([message, waiting.get(keyOf(message))!.shift()!]));
    });
    added = [...waiting.values()].flat();
  }
  return { pairs, removed, added, placeOf };
}

export function countRenumbered(before: Catalog, after: Catalog): number {
  return pair(before, after).pairs.filter(([old, now]) => idOf(old) !== idOf(now)).length;
}

function bitRateChanges(before: Catalog, after: Catalog): Change[] {
  return after.buses.flatMap(({ name, bitrate }) => {
    const old = before.buses.find((bus) => bus.name === name)?.bitrate;
    return old && bitrate && old !== bitrate
      ? { kind: 'bit rate', bus: name, message: '', detail: `${old} → ${bitrate}`, breaks: true }
      : [];
  });
}

export function changesBetween(before: Catalog, after: Catalog): Change[] {
  const { pairs, removed, added, placeOf } = pair(before, after);
  const change = (kind: Change['kind'], { bus, name }: Message, detail: string, breaks: boolean): Change => ({
    kind,
    bus,
    message: name,
    detail,
    breaks,
  });
  const oldOwners = new Map(before.messages.map((message) => [placeOf(message), message]));
  const moves = pairs.filter(([old, now]) => placeOf(old) !== placeOf(now));
  const layouts = pairs
    .map(([old, now]) => ({ now, differences: layoutDifferences(old, now) }))
    .filter(({ differences }) => differences.length > 0);
  return [
    ...bitRateChanges(before, after),
    ...moves.map(([old, now]) =>
      change(
        'renumbered',
        now,
        `${old.bus !== now.bus && after.buses.some(({ name }) => name === old.bus) ? `${old.bus} ` : ''}${idOf(old)} → ${idOf(now)}`,
        true,
      ),
    ),
    ...layouts.map(({ now, differences }) =>
      change(
        'laid out differently',
        now,
        differences.map(({ text }) => text).join('; '),
        differences.some(({ breaks }) => breaks),
      ),
    ),
    ...removed.map((message) => change('removed', message, idOf(message), false)),
    ...added.map((message) => {
      const owner = oldOwners.get(placeOf(message));
      return change(
        'added',
        message,
        `${idOf(message)}${owner ? `, which was ${owner.name}` : ''}`,
        owner !== undefined,
      );
    }),
    ...pairs
      .filter(([old, now]) => old.name !== now.name)
      .map(([old, now]) => change('renamed', now, `it was ${old.name}`, false)),
  ];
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
  const ofFrames = changes.filter(({ kind }) => kind !== 'renamed' && kind !== 'bit rate');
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
  const essence = ({ bus, id, extended, fd, bitRateSwitch, length, command, isIncomplete, signals }: Message): string =>
    JSON.stringify(
      [bus, id, extended, fd, bitRateSwitch, length, command, isIncomplete, signals],
      (key, value: unknown) => (key === 'simulation' ? undefined : typeof value === 'bigint' ? String(value) : value),
    );
  return essence(first) === essence(second);
}
