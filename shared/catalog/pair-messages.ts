import { idText } from '../can/hex';
import { groupBy } from '../group-by';
import { namesOf } from './layout-changes';
import type { Catalog, Message } from './model';

export interface Pairing {
  readonly pairs: [old: Message, now: Message][];
  readonly removed: Message[];
  readonly added: Message[];
  /** The same for messages on one ID of one wire. */
  readonly placeOf: (message: Message) => string;
}

/** Under another name and with none of its signals, it is another message. */
function isAkin(old: Message, now: Message): boolean {
  if (old.name === now.name) return true;
  const [before, after] = [namesOf(old), namesOf(now)];
  return before.size + after.size === 0 || [...before.keys()].some((name) => after.has(name));
}

/** Names may repeat, and may change: messages pair by name and signals, by name, by ID, and by name on another bus. */
export function pairMessages(before: Catalog, after: Catalog): Pairing {
  const common = new Set(
    before.buses.map(({ name }) => name).filter((name) => after.buses.some((bus) => bus.name === name)),
  );
  // A bus may be named after its file, and the file after its version.
  const wireOf = ({ bus }: Message): string => (common.has(bus) ? bus : '');
  const placeOf = (message: Message): string => `${idText(message)}\0${wireOf(message)}`;
  const contentOf = (message: Message): string => [message.name, ...namesOf(message).keys()].join('\0');
  const identities = [
    (message: Message) => `${placeOf(message)}\0${contentOf(message)}`,
    (message: Message) => `${wireOf(message)}\0${contentOf(message)}`,
    (message: Message) => `${placeOf(message)}\0${message.name}`,
    (message: Message) => `${wireOf(message)}\0${message.name}`,
    placeOf,
    ({ name }: Message) => name,
  ];
  const pairs: Pairing['pairs'] = [];
  let [removed, added] = [[...before.messages], [...after.messages]];
  for (const keyOf of identities) {
    if (removed.length === 0 || added.length === 0) break;
    const waiting = groupBy(added, keyOf);
    const unpaired: Message[] = [];
    for (const message of removed) {
      const candidates = waiting.get(keyOf(message)) ?? [];
      if (candidates[0] && isAkin(message, candidates[0])) pairs.push([message, candidates.shift()!]);
      else unpaired.push(message);
    }
    removed = unpaired;
    added = [...waiting.values()].flat();
  }
  return { pairs, removed, added, placeOf };
}
