import { Flag, MAX_STANDARD_ID } from '../can/frame';
import { streamKey } from '../can/stream';
import { messagesOn, type BoundBus } from '../catalog/binding';
import type { Catalog, Message } from '../catalog/model';
import { MessageDecoder } from './message-decoder';

/** Finds the message of a frame, on the buses of one recording or log. */
export class FrameDecoder {
  private readonly tables: (Map<number, Message> | undefined)[] = [];
  private readonly decoders = new Map<Message, MessageDecoder>();

  /** `buses` may grow while frames are read. */
  constructor(
    readonly catalog: Catalog,
    readonly buses: readonly BoundBus[],
  ) {}

  messageOf(bus: number, id: number, flags: number): Message | undefined {
    if (flags & Flag.Error) return undefined;
    return (this.tables[bus] ?? this.buildTable(bus))?.get(streamKey(id, flags & Flag.Extended));
  }

  decoderOf(message: Message): MessageDecoder {
    let decoder = this.decoders.get(message);
    if (!decoder) this.decoders.set(message, (decoder = new MessageDecoder(message)));
    return decoder;
  }

  private buildTable(bus: number): Map<number, Message> | undefined {
    const bound = this.buses[bus];
    if (!bound) return undefined;
    const table = new Map<number, Message>();
    const claim = (message: Message, extended: boolean): void => {
      const key = streamKey(message.id, extended ? Flag.Extended : 0);
      if (!table.has(key)) table.set(key, message);
    };
    const messages = messagesOn(this.catalog, bound);
    for (const message of messages) claim(message, message.extended);
    for (const message of messages) {
      if (message.matchesEitherFraming && message.id <= MAX_STANDARD_ID) claim(message, !message.extended);
    }
    return (this.tables[bus] = table);
  }
}
