import { createRequire } from 'node:module';
import { Flag, MAX_CLASSIC_LENGTH, type Frame } from '../../../shared/can/frame';
import { messageOf, UserError } from '../../../shared/errors';
import type { FrameSink, Link, LinkKind } from '../link';
import { DropCounter } from './drop-counter';
import { framesReceivedBy, interfaceProblem, isVirtual, takesFd } from './interfaces';

// The package is optional and Linux-only, so its types cannot be imported.
interface CanMessage {
  id: number;
  data: Buffer;
  ext?: boolean;
  rtr?: boolean;
  err?: boolean;
  fd_brs?: boolean;
  ts_sec?: number;
  ts_usec?: number;
}

interface RawChannel {
  addListener(event: 'onMessage' | 'onStopped', listener: (message: CanMessage) => void): void;
  start(): void;
  stop(): void;
  send(message: CanMessage): number;
  sendFD(message: CanMessage): number;
}

interface SocketCan {
  createRawChannelWithOptions(name: string, options: { timestamps: boolean; non_block_send: boolean }): RawChannel;
}

const WATCH_MS = 250;
const NO_DATA = new Uint8Array(MAX_CLASSIC_LENGTH);

function openChannel(name: string): RawChannel {
  const problem = interfaceProblem(name);
  if (problem) throw new UserError(problem);
  let socketcan: SocketCan;
  try {
    socketcan = createRequire(__filename)('socketcan') as SocketCan;
  } catch {
    throw new UserError(
      'The socketcan package is not installed. Install python3, make and g++, then run: npm run build',
    );
  }
  try {
    return socketcan.createRawChannelWithOptions(name, { timestamps: true, non_block_send: true });
  } catch (error) {
    throw new UserError(`Cannot open ${name} (${messageOf(error)}). Load the driver with: sudo modprobe can_raw`);
  }
}

class SocketCanLink implements Link {
  readonly canSend = true;
  readonly buses: readonly string[];
  private running?: { channel: RawChannel; sink: FrameSink; drops: DropCounter; watch: NodeJS.Timeout };

  constructor(private readonly name: string) {
    this.buses = [name];
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- so that a failure is a rejection
  async open(sink: FrameSink): Promise<void> {
    const channel = openChannel(this.name);
    const drops = new DropCounter(framesReceivedBy(this.name));
    this.running = { channel, sink, drops, watch: setInterval(() => this.inspect(), WATCH_MS) };
    channel.addListener('onMessage', (message) => this.receive(message));
    channel.addListener('onStopped', () => {
      if (!this.release()) return;
      sink.lost(`${this.name} was unplugged. Plug it in, and connect again.`);
    });
    channel.start();
  }

  refuses({ flags }: Frame): string | undefined {
    return flags & Flag.Fd && !takesFd(this.name) ? `${this.name} is not set up for CAN FD` : undefined;
  }

  send(bus: number, { id, flags, data }: Frame): Promise<void> {
    if (!this.running) return Promise.reject(new UserError(`${this.name} is closed`));
    const { channel, sink, drops } = this.running;
    const has = (flag: number): boolean => (flags & flag) !== 0;
    const message = {
      id,
      data: Buffer.from(data),
      ext: has(Flag.Extended),
      rtr: has(Flag.Remote),
      fd_brs: has(Flag.BitRateSwitch),
    };
    const time = sink.now();
    if ((has(Flag.Fd) ? channel.sendFD(message) : channel.send(message)) < 0) {
      const cause = `the send queue of ${this.name} is full. Is another node on the bus to acknowledge?`;
      return Promise.reject(new UserError(interfaceProblem(this.name) ?? cause));
    }
    // The socket does not echo its own frames.
    sink.frame(time, bus, id, flags | Flag.Sent, data);
    if (isVirtual(this.name)) drops.noteReceived(time);
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.release()?.stop();
    return Promise.resolve();
  }

  private release(): RawChannel | undefined {
    const { running } = this;
    this.running = undefined;
    clearInterval(running?.watch);
    return running?.channel;
  }

  private receive({ id, data, ext, rtr, err, ts_sec: seconds, ts_usec: micros = 0 }: CanMessage): void {
    if (!this.running) return;
    const { sink, drops } = this.running;
    const time = seconds === undefined ? sink.now() : sink.fromUnix((seconds >>> 0) * 1e6 + micros);
    // The package does not say whether a frame was FD; only a length above 8 does.
    const kind = rtr ? Flag.Remote : data.length > MAX_CLASSIC_LENGTH ? Flag.Fd : 0;
    sink.frame(time, 0, id, err ? Flag.Error : kind | (ext ? Flag.Extended : 0), rtr ? NO_DATA : data, data.length);
    // Some drivers count error frames and some do not. Counting them here never invents a loss.
    drops.noteReceived(time);
  }

  private inspect(): void {
    if (!this.running) return;
    const { sink, drops } = this.running;
    // A socket stays open, and silent, when its interface goes down.
    const problem = interfaceProblem(this.name);
    if (problem) return sink.lost(problem);
    const lost = drops.check(framesReceivedBy(this.name), sink.now());
    if (lost > 0) sink.trouble('lost', lost, 'The kernel dropped frames before they could be read.');
  }
}

export const socketcanKind: LinkKind = {
  example: 'socketcan:can0',
  options: [],
  create: (name) => new SocketCanLink(name),
};
