import { setTimeout as delay } from 'node:timers/promises';
import type { LinkFacts } from '../../../shared/api/status';
import type { Frame } from '../../../shared/can/frame';
import { UserError } from '../../../shared/errors';
import { printable } from '../../../shared/text/printable';
import { DeviceClock } from '../device-clock';
import { busChecklist, numberedName, type Busy, type FrameSink, type Link, type LinkKind } from '../link';
import { busSettingsOf, numberOption, switchOption } from '../options';
import { Dialogue, type Answer } from './dialogue';
import { askVersion, openChannel, SETTLE_MS, type Adapter, type SlcanSettings } from './handshake';
import { doubtsAbout, reportStatus, SerialLoad } from './health';
import { AdapterParser } from './protocol';
import { Sender } from './sender';
import { SerialTransport } from './serial-transport';
import { StallGuard } from './stall-guard';
import { TcpTransport } from './tcp-transport';
import type { Transport } from './transport';

/** What a Wi-Fi may add to the time of an answer. */
const NETWORK_SLACK_MS = 400;
/** An adapter on a network that has been quiet for so long is asked whether it is there, and has so long to answer. */
const QUIET_US = 1e6;
const ALIVE_TIMEOUT_MS = 2000;
const STATUS_POLL_MS = 1000;
const STATUS_TIMEOUT_MS = 100;
const STATUS = /^F[0-9a-f]{2}$/i;
/** Stamps of four digits count milliseconds modulo one minute. */
const SHORT_STAMPS = { unit: 1000, wrap: 60e6 };

/** What there is from the command that opens the channel on. */
interface Channel {
  readonly adapter: Adapter;
  readonly sink: FrameSink;
  readonly sender: Sender;
  readonly load: SerialLoad;
}

class SlcanLink implements Link {
  readonly canSend: boolean;
  private readonly transport: Transport;
  private readonly dialogue: Dialogue;
  private readonly guard?: StallGuard;
  private channel?: Channel;
  private state: 'opening' | 'open' | 'lost' | 'closed' = 'opening';
  private readTime = 0;
  private clock?: DeviceClock;
  private timer?: NodeJS.Timeout;
  private lossReason = '';
  private hasReceived = false;
  /** Whether it answers `F`, once that is known. */
  private hasStatus?: boolean;

  /** The latest frame's way to the adapter. */
  private sending?: Promise<unknown>;

  private readonly parser = new AdapterParser({
    frame: (id, flags, data, length, stamp, digits) => {
      this.hasReceived = true;
      this.channel?.sink.frame(this.timeOf(stamp, digits), 0, id, flags, data, length);
    },
    answer: (answer) => this.hear(answer),
  });

  constructor(
    readonly buses: readonly string[],
    private readonly settings: SlcanSettings,
  ) {
    const { path, baud, isOverNetwork } = settings;
    this.canSend = !settings.listenOnly;
    this.transport = isOverNetwork ? new TcpTransport(path) : new SerialTransport(path, baud);
    if (isOverNetwork) this.guard = new StallGuard((when) => this.reset(when));
    const write = (text: string): void => {
      this.transport.write(text);
      this.listenForAnswer();
    };
    this.dialogue = new Dialogue(write, isOverNetwork ? NETWORK_SLACK_MS : 0);
  }

  get facts(): LinkFacts {
    const { path, bitrate, dataBitrate = null } = this.settings;
    return { device: `${this.channel?.adapter.family.name ?? 'adapter'} on ${path}`, bitrate, dataBitrate };
  }

  get maxInFlight(): number {
    return this.channel?.sender.maxInFlight ?? 1;
  }

  get silenceAdvice(): string {
    const { bitrate, baud } = this.settings;
    const port = this.channel?.adapter.isMute ? `that this is the adapter's port, at ${baud} baud; ` : '';
    return `Check ${port}${busChecklist(bitrate)}.`;
  }

  async open(sink: FrameSink): Promise<void> {
    const { settings, dialogue, parser } = this;
    const onBytes = (bytes: Buffer): void => {
      this.readTime = sink.now();
      this.channel?.load.note(bytes.length);
      parser.push(bytes);
      this.listenForAnswer();
    };
    await this.transport.open({ bytes: onBytes, ended: (reason) => this.lose(reason) });
    const opening = (adapter: Adapter): void => {
      parser.hasShortT = adapter.family.hasShortT ?? false;
      this.channel = {
        adapter,
        sink,
        sender: new Sender(dialogue, adapter, settings, sink),
        load: new SerialLoad(settings, adapter, sink.now()),
      };
    };
    try {
      await openChannel(dialogue, settings, { discardInput: () => parser.discardPartialLine(), opening });
      await this.transport.identity;
      if (this.state !== 'opening') throw new UserError('The link was closed.');
    } catch (error) {
      const wasLost = this.state === 'lost';
      await this.close();
      const advice = settings.isOverNetwork ? 'Close other programs that use the adapter' : 'Plug it in';
      throw wasLost ? new UserError(`${this.lossReason} ${advice}, and connect again.`) : error;
    }
    this.state = 'open';
    for (const doubt of doubtsAbout(this.channel!.adapter, settings)) sink.warn(doubt);
    this.timer = setInterval(() => this.inspect(this.channel!), STATUS_POLL_MS);
  }

  refuses(frame: Frame): string | undefined {
    return this.channel?.sender.refuses(frame);
  }

  send(_bus: number, frame: Frame): Promise<void> | Busy {
    if (this.state !== 'open') return Promise.reject(new UserError('the link is closed'));
    const taken = this.channel!.sender.send(frame);
    if ('until' in taken) return taken;
    this.sending = taken.catch(() => {});
    if (!this.guard) return taken;
    this.guard.watch(taken);
    return taken.catch((error: unknown) => {
      if (this.transport.isOpen) throw error;
      throw new UserError('the connection ended before the adapter answered. If only the answer was lost, it went out');
    });
  }

  dropUnsent(): void {
    this.guard?.shortenDeadlines();
  }

  async close(): Promise<void> {
    const { transport, state, dialogue } = this;
    this.state = 'closed';
    clearInterval(this.timer);
    if (transport.isOpen && state !== 'lost') {
      // An Arduino would miss a command that comes before it has answered.
      await this.sending;
      while (dialogue.nextAnswer) await dialogue.nextAnswer;
      dialogue.write('C');
      await Promise.race([transport.drain?.(), delay(10 * SETTLE_MS, null, { ref: false })]);
      await delay(SETTLE_MS);
    }
    dialogue.giveUp();
    await transport.close();
  }

  async successor(): Promise<Link | undefined> {
    const path = await this.transport.findAgain();
    return path === undefined ? undefined : new SlcanLink(this.buses, { ...this.settings, path });
  }

  /** Stamps may come unasked, since some adapters remember the setting. */
  private timeOf(stamp: number, digits: number): number {
    const kind = digits === 4 ? SHORT_STAMPS : digits === 8 ? this.channel?.adapter.family.longStamps : undefined;
    if (!kind || !this.settings.timestamps) return this.readTime;
    return (this.clock ??= new DeviceClock(kind.wrap)).timeOf(stamp * kind.unit, this.readTime);
  }

  /** The next frame waits for the answer, so even a busy port is read at once. */
  private listenForAnswer(): void {
    if (this.channel?.sender.awaitsAnswer) this.transport.hurryRead?.();
  }

  private hear(answer: Answer): void {
    const { channel } = this;
    if (channel?.sender.hear(answer)) return;
    const isExpected = this.dialogue.hear(answer);
    const bits = channel?.adapter.family.statusBits;
    if (!channel || this.state === 'closed') return;
    if (bits && typeof answer === 'object' && STATUS.test(answer.text))
      reportStatus(parseInt(answer.text.slice(1), 16), bits, channel.sink);
    else if (!isExpected && answer === 'refused') this.countGarbage('an error signal');
    else if (!isExpected && typeof answer === 'object') this.countGarbage(`"${printable(answer.text.slice(0, 40))}"`);
  }

  private inspect({ adapter, load, sink }: Channel): void {
    load.check(sink);
    const isQuiet = sink.now() - this.readTime > QUIET_US && this.dialogue.waitingCount === 0;
    if (this.settings.isOverNetwork && adapter.answersVersion && isQuiet) return void this.checkAlive();
    if (!adapter.family.statusBits || this.hasStatus === false) return;
    const ask = (): void => {
      if (this.state !== 'open') return;
      if (this.dialogue.waitingCount >= this.maxInFlight) return void this.dialogue.nextAnswer!.then(ask);
      // One that never answers would hold up a frame every second.
      const onAnswer = (answer: Answer): void => void (this.hasStatus ||= typeof answer === 'object');
      void this.dialogue.ask('F', { timeoutMs: STATUS_TIMEOUT_MS, reply: STATUS, onAnswer });
    };
    ask();
  }

  /** An adapter that has lost its power or its Wi-Fi closes nothing, and looks like a silent bus. */
  private async checkAlive(): Promise<void> {
    if ((await askVersion(this.dialogue, ALIVE_TIMEOUT_MS)) === 'silence') this.reset('any more');
  }

  /** The only way to take bytes back from a TCP connection. `when` completes "did not answer …". */
  private reset(when: string): void {
    if (!this.transport.isOpen) return;
    void this.transport.close();
    if (this.hasReceived && this.state === 'open')
      this.channel!.sink.trouble('lost', 1, 'The connection was reset, with an unknown number of frames on their way.');
    this.lose(
      `${this.settings.path} did not answer ${when}. The connection was reset, so that no command leaves late.`,
    );
  }

  private countGarbage(what: string): void {
    this.channel?.sink.trouble('malformed', 1, `The adapter sent ${what}, which is no frame.`);
  }

  private lose(reason: string): void {
    // No answer can come now, and `close` may be waiting for one.
    if (this.state === 'closed') this.dialogue.giveUp();
    if (this.state === 'lost' || this.state === 'closed') return;
    this.lossReason = reason;
    const wasOpen = this.state === 'open';
    this.state = 'lost';
    if (this.parser.discardPartialLine()) this.countGarbage('half a line');
    if (wasOpen) this.channel?.sink.lost(reason);
  }
}

export const slcanKind: LinkKind = {
  example: 'slcan:/dev/ttyACM0?bitrate=500000',
  options: ['bitrate', 'dataBitrate', 'baud', 'listenOnly', 'timestamps'],
  create(path, options, busesInUse) {
    const isOverNetwork = /^tcp:/i.test(path);
    if (isOverNetwork && options.has('baud'))
      throw new UserError('baud is for serial ports. Leave it out for an adapter on a network.');
    return new SlcanLink([numberedName('slcan', busesInUse)], {
      path,
      isOverNetwork,
      baud: isOverNetwork ? Infinity : (numberOption(options, 'baud') ?? 115_200),
      ...busSettingsOf(options),
      timestamps: switchOption(options, 'timestamps') ?? true,
    });
  },
};
