import { Flag, MAX_STANDARD_ID } from '../can/frame';
import { addressAgreement, pgnOf } from '../can/j1939';
import { streamKey } from '../can/stream';
import { messagesOn, type BoundBus } from '../catalog/binding';
import type { Catalog, Message } from '../catalog/model';
import { MessageDecoder } from './message-decoder';

/** Finds the message of a frame on one bus. Of messages that claim the same frames, the first has them. */
export class MessageTable {
  private readonly byStream = new Map<number, Message>();
  private readonly byPgn = new Map<number, Message[]>();

  constructor(messages: readonly Message[]) {
    for (const message of messages) this.claim(message, message.extended);
    for (const message of messages) {
      const { alsoMatches, id } = message;
      if (alsoMatches === 'either-framing' && id <= MAX_STANDARD_ID) this.claim(message, !message.extended);
      if (alsoMatches === 'pgn') this.byPgn.set(pgnOf(id), [...(this.byPgn.get(pgnOf(id)) ?? []), message]);
    }
  }

  find(id: number, flags: number): Message | undefined {
    if (flags & Flag.Error) return undefined;
    const exact = this.byStream.get(streamKey(id, flags & Flag.Extended));
    if (exact || !(flags & Flag.Extended)) return exact;
    let best: Message | undefined;
    for (const message of this.byPgn.get(pgnOf(id)) ?? []) {
      if (!best || addressAgreement(message.id, id) > addressAgreement(best.id, id)) best = message;
    }
    return best;
  }

  private claim(message: Message, extended: boolean): void {
    const key = streamKey(message.id, extended ? Flag.Extended : 0);
    if (!this.byStream.has(key)) this.byStream.set(key, message);
  }
}

/** Finds the message of a frame, on the buses of one recording or log. */
export class FrameDecoder {
  private readonly tables: (MessageTable | undefined)[] = [];
  private readonly decoders = new Map<Message, MessageDecoder>();

  /** `buses` may grow while frames are read. */
  constructor(
    readonly catalog: Catalog,
    readonly buses: readonly BoundBus[],
  ) {}

  messageOf(bus: number, id: number, flags: number): Message | undefined {
    return (this.tables[bus] ?? this.buildTable(bus))?.find(id, flags);
  }

  decoderOf(message: Message): MessageDecoder {
    let decoder = this.decoders.get(message);
    if (!decoder) this.decoders.set(message, (decoder = new MessageDecoder(message)));
    return decoder;
  }

  private buildTable(bus: number): MessageTable | undefined {
    const bound = this.buses[bus];
    return bound && (this.tables[bus] = new MessageTable(messagesOn(this.catalog, bound)));
  }
}
