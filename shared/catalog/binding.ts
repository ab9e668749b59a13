import type { Catalog, Message } from './model';

/** A bus of a link, log or recording. */
export interface BoundBus {
  readonly name: string;
  /** The catalog's bus that decodes it. Null leaves that to the names. */
  readonly binding: string | null;
}

/** The messages that apply on a bus: those of the catalog's bus that it is bound to or named like, else all. */
export function messagesOn(catalog: Catalog, { name, binding }: BoundBus): readonly Message[] {
  const bound = binding ?? catalog.buses.find((bus) => bus.name === name)?.name;
  return bound === undefined ? catalog.messages : catalog.messages.filter((message) => message.bus === bound);
}
