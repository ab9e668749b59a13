import { setTimeout as delay } from 'node:timers/promises';
import type { EventKind } from '../../shared/api/events';
import type { LinkStatus, Notice } from '../../shared/api/status';
import { MAX_BUSES } from '../../shared/can/batch';
import type { BusState } from '../../shared/can/error-frame';
import { Flag, type Frame } from '../../shared/can/frame';
import { messageOf } from '../../shared/errors';
import { numberedName, type FrameSink, type Link } from '../links/link';
import type { Clock } from './clock';
import type { Intake } from './intake';
import { RecentIds } from './recent-ids';

export interface ConnectionHost {
  readonly clock: Clock;
  readonly intake: Intake;
  /** Whether a lost link is opened again when its device is back. */
  readonly reconnects: boolean;
  /** It replaces an earlier one on the same topic. */
  notice(severity: Notice['severity'], text: string, topic?: string): void;
  /** The names of the buses of all open links. */
  busesInUse(): readonly string[];
  /** Its number in the recording. */
  busNamed(name: string): number;
  disarm(reason: string): void;
  lost(): void;
}

const RECONNECT_EVERY_MS = 500;
const SILENCE_US = 3e6;
const RATE_EVERY_US = 1e6;
const MOST_WARNINGS = 64;

const STATE_ADVICE: Partial<Record<BusState, string>> = {
  'error passive': 'Check the bit rate and the termination, and that another node is there to acknowledge.',
  'bus off': 'Check the bit rate and the wiring, and then restart the interface or connect again.',
};

/** A link of a run, through its losses and returns. */
export class Connection {
  /** Received so far. */
  frames = 0;
  /** Why it is lost. */
  problem: string | null = null;
  /** The recording's number of each of the link's buses. */
  readonly buses: number[];
  private state: BusState | null = null;
  private readonly recentIds = new RecentIds();
  private readonly warned = new Set<string>();
  private lastHeard = 0;
  private rate = { frames: 0, since: 0, perSecond: 0 };
  private readonly closing = new AbortController();
  private reconnecting?: Promise<void>;

  constructor(
    readonly address: string,
    public link: Link,
    private readonly host: ConnectionHost,
  ) {
    this.buses = link.buses.map((name) => host.busNamed(name));
  }

  get busNames(): string[] {
    return this.buses.map((bus) => this.host.intake.buses[bus]!.name);
  }

  get name(): string {
    return this.busNames.join(', ') || this.address;
  }

  get status(): Omit<LinkStatus, 'id' | 'armed' | 'boundTo'> {
    const { address, link, problem, state } = this;
    const { reception } = link;
    // The frames of a backlog have old times, but they do arrive.
    const isArriving = reception && this.rate.perSecond > 0;
    const isSilent =
      !problem && !isArriving && link.silenceAdvice && this.host.clock.now() - this.lastHeard > SILENCE_US;
    const advice = !problem && state && STATE_ADVICE[state];
    const hint = advice
      ? `${this.name} is ${state}. ${advice}`
      : isSilent
        ? `Nothing arrives on ${this.name}. ${link.silenceAdvice}`
        : null;
    return {
      ...link.facts,
      address,
      buses: this.busNames,
      canSend: link.canSend,
      problem,
      state,
      hint,
      framesPerSecond: this.rate.perSecond,
      ...(reception && { reception }),
    };
  }

  async open(): Promise<void> {
    await this.link.open(this.sinkFor(this.link));
    this.opened(`Opened ${this.address}.`);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.reconnecting;
    if (!this.problem) await this.link.close();
    this.link.finish?.();
    if (!this.problem) this.event('link-closed', `Closed ${this.address}.`);
  }

  /** Call it several times a second. */
  measureRate(): void {
    const [now, { frames, since }] = [this.host.clock.now(), this.rate];
    if (now - since >= RATE_EVERY_US)
      this.rate = {
        frames: this.frames,
        since: now,
        perSecond: Math.round(((this.frames - frames) * 1e6) / (now - since)),
      };
  }

  /** What other nodes have sent in the last seconds, with the recording's numbers of the buses. */
  get recentStreams(): { bus: number; id: number; flags: number }[] {
    return this.recentIds.list(this.host.clock.now()).map((stream) => ({ ...stream, bus: this.buses[stream.bus]! }));
  }

  isSentByOtherNode(bus: number, frame: Frame): boolean {
    return this.recentIds.has(this.host.clock.now(), bus, frame);
  }

  event(kind: EventKind, text: string): void {
    this.host.intake.event(kind, this.buses[0] ?? null, text);
  }

  private opened(text: string): void {
    this.lastHeard = this.host.clock.now();
    for (const bus of this.buses) this.host.intake.setRates(bus, this.link.facts);
    this.event('link-opened', text);
  }

  private sinkFor(link: Link): FrameSink {
    const { buses, recentIds, host } = this;
    const { clock, intake } = host;
    return {
      now: () => clock.now(),
      fromUnix: (micros) => clock.fromUnix(micros),
      frame: (time, bus, id, flags, data, length) => {
        if (intake.frames.count === 0) intake.wake();
        intake.frames.add(time, buses[bus]!, id, flags, data, length);
        if (flags & (Flag.Sent | Flag.Error)) return;
        this.frames++;
        recentIds.hear((this.lastHeard = time), bus, id, flags);
      },
      addBus: (name) => this.addBus(name),
      trouble: (kind, count, text) => {
        if (kind === 'lost') intake.lostByLinks += count;
        intake.trouble(kind, buses[0] ?? null, count, text);
      },
      warn: (text) => this.warn(text),
      state: (state) => this.enter(state),
      lost: (reason) => link === this.link && this.lose(reason),
    };
  }

  private warn(text: string): void {
    if (this.warned.size >= MOST_WARNINGS || this.warned.has(text)) return;
    this.warned.add(text);
    this.event('remark', text);
    this.host.notice('warning', text, `${this.address}\n${text}`);
  }

  private addBus(wanted: string): number | undefined {
    const { host } = this;
    const inUse = [...host.busesInUse(), ...this.busNames];
    const isTaken = inUse.includes(wanted);
    const name = isTaken ? numberedName(`${wanted}-`, inUse) : wanted || numberedName('lines', inUse);
    const { buses } = host.intake;
    if (buses.length === MAX_BUSES && !buses.some((bus) => bus.name === name)) return undefined;
    if (isTaken) this.warn(`Another link has the bus ${wanted}, so that of ${this.address} is recorded as ${name}.`);
    return this.buses.push(host.busNamed(name)) - 1;
  }

  private enter(state: BusState): void {
    const before = this.state ?? 'error active';
    this.state = state;
    if (state !== before) this.event('bus-state', `${this.name} is ${state}.`);
    // A controller may restart by itself, and sending must not.
    if (state === 'bus off') this.host.disarm('its controller went bus off');
  }

  private lose(reason: string): void {
    if (this.problem || this.closing.signal.aborted) return;
    const { reconnects } = this.host;
    this.describeLoss(reason);
    this.state = null;
    this.event('link-lost', reason);
    this.host.notice('error', this.problem!, this.address);
    this.host.lost();
    this.host.disarm('the link was lost');
    this.reconnecting = this.link.close().then(() => (reconnects ? this.reconnect() : undefined));
  }

  private describeLoss(reason: string): void {
    this.problem = this.host.reconnects ? `${reason.replace(/[^.]$/, '$&.')} It reconnects by itself.` : reason;
  }

  private async reconnect(): Promise<void> {
    const [{ signal }, lostAt] = [this.closing, this.host.clock.now()];
    while (await delay(RECONNECT_EVERY_MS, true, { signal }).catch(() => false)) {
      try {
        const link = await this.link.successor?.();
        if (!link || signal.aborted) continue;
        await link.open(this.sinkFor(link));
        [this.link, this.problem] = [link, null];
      } catch (error) {
        this.describeLoss(messageOf(error));
        continue;
      }
      const text = `${this.name} is back after ${((this.host.clock.now() - lostAt) / 1e6).toFixed(1)} s${this.link.canSend ? ', and disarmed' : ''}.`;
      this.opened(text);
      return this.host.notice('info', text, this.address);
    }
  }
}
