import { UserError } from '../errors';
import { formatPosition } from './diagnostic';
import type { Catalog, Message } from './model';

/** Finds a message by command key, by name, or by an ID such as `0x450`. It never picks one of several. */
export function findMessage(catalog: Catalog, wanted: string): Message {
  const id = /^0x[0-9a-f]+$/i.test(wanted) ? Number(wanted) : undefined;
  const criteria: ((message: Message) => boolean)[] = [
    (message) => message.command?.key === wanted,
    (message) => message.name === wanted,
    (message) => message.id === id,
  ];
  for (const criterion of criteria) {
    const [found, ...others] = catalog.messages.filter(criterion);
    if (!found) continue;
    if (others.length === 0) return found;
    const places = [found, ...others].map(({ id, position }) => `0x${id.toString(16)} at ${formatPosition(position)}`);
    throw new UserError(`"${wanted}" could mean ${places.join(' or ')}. Name it by what only one of them has.`);
  }
  const keys = catalog.messages.flatMap(({ command }) => command?.key ?? []);
  const hint = keys.length > 0 ? `The commands are ${keys.join(', ')}.` : '"pitwall describe" lists the messages.';
  throw new UserError(`No message has the key, name or ID "${wanted}". ${hint}`);
}
