import type { LinkFacts, Reception } from '../../shared/api/status';
import type { BusState } from '../../shared/can/error-frame';
import type { Frame } from '../../shared/can/frame';

/** Where a link puts what it sees. `bus` is a position in the link's own `buses`. */
export interface FrameSink {
  /** The time that all links share, in microseconds. */
  now(): number;
  /** The time of a moment that the system clock stamped, in Unix microseconds. */
  fromUnix(micros: number): number;
  /** Copies the bytes. A link also reports each frame that it sends, with `Flag.Sent`. */
  frame(time: number, bus: number, id: number, flags: number, data: Uint8Array, length?: number): void;
  /**
   * For a link that learns its buses from what arrives. Returns the new bus's position, or nothing if the recording has
   * no room. An empty name, or one that another link has, is replaced by a free one.
   */
  addBus(name: string): number | undefined;
  trouble(kind: 'lost' | 'malformed' | 'unsent', count: number, text: string): void;
  /** Something doubtful, for the user. The same text is told once. */
  warn(text: string): void;
  /** The state of the CAN controller, which may be reported again and again. */
  state(state: BusState): void;
  /** The link has ended by itself, and must still be closed. */
  lost(reason: string): void;
}

/** The link has not taken the frame. It may be offered again when `until` resolves. */
export interface Busy {
  readonly reason: string;
  readonly until: Promise<unknown>;
}

/** A connection to the car. It lives on the main thread, no method blocks, and it is opened once. */
export interface Link {
  readonly buses: readonly string[];
  readonly canSend: boolean;
  /** For a link that no option could make send: the whole sentence that refuses it. */
  readonly whyNoSending?: string;
  /** For telemetry, where frames are late or missing as a matter of course. */
  readonly reception?: Reception;
  /** Known once it is open. */
  readonly facts: LinkFacts;
  /** What to check if nothing arrives. Nothing if silence is no sign of trouble. */
  readonly silenceAdvice?: string;
  /** Resolves once frames can arrive. Rejects with a message that tells the user what to do. */
  open(sink: FrameSink): Promise<void>;
  /** Why this link could never send the frame, if so. */
  refuses(frame: Frame): string | undefined;
  /**
   * Only the transmit gate calls this, one frame at a time. The frame is handed over at once and never queued, so that
   * Stop all has nothing to chase. Resolves when the link can take the next; rejects if the frame did not go out.
   */
  send(bus: number, frame: Frame): Promise<void> | Busy;
  /**
   * How many frames it takes before the first has its outcome; one if left out. A link whose answers are slow may take
   * several. It still hands each over at once, and is `Busy` when the bus has no room.
   */
  readonly maxInFlight?: number;
  /** Sending has been stopped. For a link with frames on their way: those that do not leave at once must never leave. */
  dropUnsent?(): void;
  close(): Promise<void>;
  /** After the last close, when no successor will follow: it counts what it had left open. */
  finish?(): void;
  /** For one that was lost: a new link to the same device, if that is back. */
  successor?(): Promise<Link | undefined> | Link | undefined;
}

/** One kind of link, as named before the colon of an address. */
export interface LinkKind {
  readonly example: string;
  /** The options that may follow `?`. */
  readonly options: readonly string[];
  /** Its address may have nothing between the colon and the options. */
  readonly allowsNoTarget?: boolean;
  /** Its options may hold slashes, so they start at the first `?`. */
  readonly hasPathsInOptions?: boolean;
  /** `busesInUse` are the names that other open links carry. `target` holds no password. */
  create(target: string, options: URLSearchParams, busesInUse: readonly string[], password?: string): Link;
}

/** What to check of a silent bus. It completes "Check …". */
export function busChecklist(bitrate: number | null): string {
  const rate = bitrate ? `${bitrate / 1000} kbit/s` : "the interface's bit rate";
  return `that the car is on, that its bus runs at ${rate}, that CAN high and low are not swapped, and that the bus is terminated`;
}

/** The first of `stem0`, `stem1`, … that is free. */
export function numberedName(stem: string, inUse: readonly string[]): string {
  let number = 0;
  while (inUse.includes(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}
