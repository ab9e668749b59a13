import { setTimeout as delay } from 'node:timers/promises';
import type { SerialPort } from 'serialport';
import { Flag, type Frame } from '../../../shared/can/frame';
import { UserError } from '../../../shared/errors';
import { printable } from '../../../shared/text/printable';
import { numberedName, type FrameSink, type Link, type LinkKind } from '../link';
import { numberOption, switchOption } from '../options';
import { openChannel, SETTLE_MS, type Answer, type Dialogue, type SlcanSettings } from './handshake';
import { AdapterParser, frameLine } from './protocol';
import { isUnplugged, openSerialPort } from './serial';

const FRAME_ANSWER_TIMEOUT_MS = 250;
const UNPLUG_POLL_MS = 250;
const LONGEST_FRAME_OVERHEAD_BITS = 80;
const BITS_PER_STUFFED_BYTE = 10;

class SlcanLink implements Link, Dialogue {
  readonly canSend: boolean;
  warning?: string;
  private port?: SerialPort;
  private sink?: FrameSink;
  private state: 'opening' | 'open' | 'lost' | 'closed' = 'opening';
  private acknowledges = false;
  private waiting?: { readonly wantsText: boolean; settle(answer: Answer): void };
  private readTime = 0;
  private watch?: NodeJS.Timeout;

  private readonly parser = new AdapterParser({
    frame: (id, flags, data, length) => this.listening?.frame(this.readTime, 0, id, flags, data, length),
    acknowledged: () => this.waiting?.wantsText === false && this.waiting.settle('ok'),
    refused: () => (this.waiting ? this.waiting.settle('refused') : this.countGarbage('an error signal')),
    text: (text) =>
      this.waiting?.wantsText ? this.waiting.settle({ text }) : this.countGarbage(`"${printable(text.slice(0, 40))}"`),
  });

  /** Set from the command that opens the channel. What comes earlier is left over from another program. */
  private listening?: FrameSink;

  constructor(
    readonly buses: readonly string[],
    private readonly settings: SlcanSettings,
  ) {
    this.canSend = !settings.listenOnly;
  }

  async open(sink: FrameSink): Promise<void> {
    const { path, baud } = this.settings;
    this.sink = sink;
    const port = (this.port = await openSerialPort(path, baud));
    port.on('data', (bytes: Buffer) => {
      this.readTime = sink.now();
      this.parser.push(bytes);
    });
    port.on('error', () => this.lose()).on('close', () => this.lose());
    try {
      const { acknowledges, identified } = await openChannel(this, this.settings);
      if (this.state !== 'opening') throw new UserError(this.unpluggedText);
      this.acknowledges = acknowledges;
      if (!identified && !acknowledges) {
        this.warning = `Nothing answers on ${path}. If no frames arrive, check that it is the adapter's port, and its baud.`;
      }
    } catch (error) {
      await this.close();
      throw error;
    }
    this.state = 'open';
    this.watch = setInterval(() => isUnplugged(path) && this.lose(), UNPLUG_POLL_MS);
  }

  refuses({ flags }: Frame): string | undefined {
    // An adapter without FD may make another frame of the line.
    return flags & Flag.Fd && !this.settings.dataBitrate ? 'CAN FD needs a dataBitrate on the link' : undefined;
  }

  async send(bus: number, frame: Frame): Promise<void> {
    const { sink, settings } = this;
    const line = frameLine(frame);
    const record = (time = sink!.now()): void => sink!.frame(time, bus, frame.id, frame.flags | Flag.Sent, frame.data);
    if (!this.acknowledges) {
      this.write(line);
      record();
      const bits = LONGEST_FRAME_OVERHEAD_BITS + BITS_PER_STUFFED_BYTE * frame.data.length;
      return delay(Math.ceil((1000 * bits) / settings.bitrate));
    }
    // Recorded as the answer is read, so that it stands before the car's reply in the same read.
    const answer = await this.ask(line, FRAME_ANSWER_TIMEOUT_MS, false, (answer) => {
      if (answer !== 'refused') record(answer === 'ok' ? this.readTime : undefined);
    });
    if (answer === 'refused') throw new UserError('the adapter refused it. Is another node on the bus to acknowledge?');
  }

  async close(): Promise<void> {
    const { port, state } = this;
    this.state = 'closed';
    clearInterval(this.watch);
    if (port?.isOpen && state !== 'lost') {
      this.write('C');
      await Promise.race([new Promise((resolve) => port.drain(resolve)), delay(10 * SETTLE_MS, null, { ref: false })]);
      await delay(SETTLE_MS);
    }
    this.waiting?.settle('silence');
    if (port?.isOpen) await new Promise((resolve) => port.close(resolve));
  }

  write(line: string): void {
    if (line === 'O' || line === 'L') this.listening = this.sink;
    if (this.port?.isOpen) this.port.write(`${line}\r`);
  }

  ask(line: string, timeoutMs: number, wantsText = false, onAnswer?: (answer: Answer) => void): Promise<Answer> {
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        this.waiting = undefined;
        onAnswer?.(answer);
        resolve(answer);
      };
      const timer = setTimeout(() => settle('silence'), timeoutMs);
      this.waiting = { wantsText, settle };
      this.write(line);
    });
  }

  discardInput(): void {
    this.parser.discardPartialLine();
  }

  private get unpluggedText(): string {
    return `${this.settings.path} was unplugged. Plug it in, and connect again.`;
  }

  private countGarbage(what: string): void {
    if (this.state !== 'closed')
      this.listening?.trouble('malformed', 1, `The adapter sent ${what}, which is no frame.`);
  }

  private lose(): void {
    if (this.state === 'lost' || this.state === 'closed') return;
    const wasOpen = this.state === 'open';
    this.state = 'lost';
    if (this.parser.discardPartialLine()) this.countGarbage('half a line');
    if (wasOpen) this.sink?.lost(this.unpluggedText);
  }
}

export const slcanKind: LinkKind = {
  example: 'slcan:/dev/ttyACM0?bitrate=500000',
  options: ['bitrate', 'dataBitrate', 'baud', 'listenOnly'],
  create(path, options, busesInUse) {
    return new SlcanLink([numberedName('slcan', busesInUse)], {
      path,
      baud: numberOption(options, 'baud') ?? 115_200,
      bitrate: numberOption(options, 'bitrate') ?? 500_000,
      dataBitrate: numberOption(options, 'dataBitrate'),
      listenOnly: switchOption(options, 'listenOnly'),
    });
  },
};
