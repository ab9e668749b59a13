import { Flag, MAX_STANDARD_ID } from '../can/frame';
import { addressAgreement, pgnOf } from '../can/j1939';
import { streamKey, StreamMap } from '../can/stream';
import { messagesOn, type BoundBus } from '../catalog/binding';
import type { Catalog, Message } from '../catalog/model';
import { MessageDecoder } from './message-decoder';

/** Finds the message of a frame on one bus. Of messages that claim the same frames, the first has them. */
export class MessageTable {
  /** All under bus 0. */
  private readonly byStream = new StreamMap<Message>();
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
    const exact = this.byStream.get(0, streamKey(id, flags & Flag.Extended));
    if (exact || !(flags & Flag.Extended)) return exact;
    let best: Message | undefined;
    for (const message of this.byPgn.get(pgnOf(id)) ?? []) {
      if (!best || addressAgreement(message.id, id) > addressAgreement(best.id, id)) best = message;
    }
    return best;
  }

  private claim(message: Message, extended: boolean): void {
    const key = streamKey(message.id, extended ? Flag.Extended : 0);
    if (!this.byStream.get(0, key)) this.byStream.set(0, key, message);
  }
}

/** The messages of one wire whose frames would be decoded as themselves. */
export function winners(messages: readonly Message[]): Message[] {
  const table = new MessageTable(messages);
  return messages.filter((message) => table.find(message.id, message.extended ? Flag.Extended : 0) === message);
}

/** A stand-in gets only the frames that no definition takes, also by PGN or in the other framing. */
function tableOn(catalog: Catalog, bus: BoundBus): MessageTable {
  const defined = messagesOn(catalog, bus);
  const table = new MessageTable(defined);
  const standIns = catalog.messages.filter(
    ({ isStandIn, bus: name, id, extended }) =>
      isStandIn && name === bus.name && !table.find(id, extended ? Flag.Extended : 0),
  );
  return standIns.length > 0 ? new MessageTable([...defined, ...standIns]) : table;
}

/** A J1939 message matches thousands of IDs. */
const MOST_REMEMBERED = 65_536;

/** Definitions that decode the frames before a time, and after those of the era before. */
export interface Era {
  readonly until: number;
  readonly catalog: Catalog;
}

/** Finds the message of a frame, on the buses of one recording or log. */
export class FrameDecoder {
  readonly eras: readonly Era[];
  private readonly tables: (MessageTable | undefined)[][];
  private readonly byStream = new StreamMap<MessageDecoder>();
  private readonly decoders = new Map<Message, MessageDecoder>();

  /** `buses` may grow while frames are read. `earlier` is for a car that was reflashed during the run. */
  constructor(
    readonly catalog: Catalog,
    readonly buses: readonly BoundBus[],
    earlier: readonly Era[] = [],
  ) {
    this.eras = [...earlier, { until: Infinity, catalog }];
    this.tables = this.eras.map(() => []);
  }

  /** Of all eras. */
  get messages(): Message[] {
    return this.eras.flatMap(({ catalog }) => catalog.messages);
  }

  messageOf(time: number, bus: number, id: number, flags: number): Message | undefined {
    let era = this.eras.length - 1;
    while (era > 0 && time < this.eras[era - 1]!.until) era--;
    return this.tableOf(era, bus)?.find(id, flags);
  }

  /** `messageOf` and `decoderOf` in one step, for hot paths. */
  decoderOfFrame(time: number, bus: number, id: number, flags: number): MessageDecoder | undefined {
    const key = streamKey(id, flags);
    const known = this.byStream.get(bus, key);
    if (known) return known;
    const message = this.messageOf(time, bus, id, flags);
    if (message && this.eras.length === 1 && this.byStream.size < MOST_REMEMBERED)
      this.byStream.set(bus, key, this.decoderOf(message));
    return message && this.decoderOf(message);
  }

  /** What a stream's frames are in each era. */
  messagesOf(bus: number, id: number, flags: number): (Message | undefined)[] {
    return this.eras.map((_, era) => this.tableOf(era, bus)?.find(id, flags));
  }

  decoderOf(message: Message): MessageDecoder {
    let decoder = this.decoders.get(message);
    if (!decoder) this.decoders.set(message, (decoder = new MessageDecoder(message)));
    return decoder;
  }

  private tableOf(era: number, bus: number): MessageTable | undefined {
    const bound = this.buses[bus];
    return bound && (this.tables[era]![bus] ??= tableOn(this.eras[era]!.catalog, bound));
  }
}
