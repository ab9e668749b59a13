import type { LinkStatus, Notice } from '../../shared/api/status';
import { wrongBusFor, type Bindings, type BoundBus } from '../../shared/catalog/binding';
import type { Catalog, Message } from '../../shared/catalog/model';
import { UserError } from '../../shared/errors';
import type { Definitions } from '../definitions/load';
import { createLink } from '../links/create-link';
import type { FrameSink, Link } from '../links/link';
import { TransmitGate, type Destination } from '../transmit/gate';
import { WorkerClient } from '../worker-client';
import { Clock } from './clock';
import { Intake } from './intake';

export interface CaptureObserver {
  notice(severity: Notice['severity'], text: string): void;
  /** A link has ended by itself. */
  linkLost?(): void;
}

interface Connection {
  readonly id: number;
  readonly address: string;
  readonly link: Link;
  /** The recording's number of each of the link's buses. */
  readonly buses: readonly number[];
  problem: string | null;
  frames: number;
  framesAtLastRate: number;
  framesPerSecond: number;
}

const BATCH_MS = 25;
const RATE_EVERY_US = 1e6;

// Never reused, so that a request meant for an old link cannot reach a new one.
let nextLinkId = 0;

/** One run: its links, their clock, the gate to send through, and the recording. It lives on the main thread. */
export class Capture {
  readonly clock = new Clock();
  readonly intake = new Intake(this.clock);
  readonly gate = new TransmitGate({
    beforeSending: () => this.watchClock(),
    happened: (linkId, kind, text) => {
      const bus = this.connections.get(linkId)?.buses[0] ?? null;
      if (kind === 'unsent') this.intake.trouble(kind, bus, 1, text);
      else this.intake.event(kind, bus, text);
    },
  });

  private readonly connections = new Map<number, Connection>();
  private readonly timer = setInterval(() => this.tick(), BATCH_MS);
  private ratesMeasuredAt = 0;
  private isRecorded = true;

  constructor(
    private readonly observer: CaptureObserver,
    private readonly bindings: Bindings = new Map(),
  ) {}

  get links(): LinkStatus[] {
    return [...this.connections.values()].map(({ id, address, link: { buses, canSend }, problem, framesPerSecond }) => {
      const boundTo = this.busesOf(id).flatMap(({ binding }) => binding ?? []);
      return { id, address, buses, boundTo, canSend, armed: this.gate.isArmed(id), problem, framesPerSecond };
    });
  }

  /** Frames wait in memory until `record` or `recordNothing` is called. The link starts disarmed. */
  async connect(address: string): Promise<number> {
    // A lost link keeps its names for its own return.
    const replaced = this.links.filter((link) => link.problem && link.address === address).map((link) => link.id);
    const busesInUse = this.links.flatMap(({ id, buses }) => (replaced.includes(id) ? [] : buses));
    const link = createLink(address, busesInUse);
    const taken = link.buses.find((name) => busesInUse.includes(name));
    if (taken) throw new UserError(`${taken} is already connected.`);
    const buses = link.buses.map((name) => this.intake.busNamed(name, this.bindings.get(name) ?? null));
    const connection: Connection = {
      id: nextLinkId++,
      address,
      link,
      buses,
      problem: null,
      frames: 0,
      framesAtLastRate: 0,
      framesPerSecond: 0,
    };
    await link.open(this.sinkFor(connection));

    for (const id of replaced) this.connections.delete(id);
    this.connections.set(connection.id, connection);
    this.intake.event('link-opened', buses[0]!, `Opened ${address}.`);
    if (link.warning) this.observer.notice('warning', link.warning);
    return connection.id;
  }

  async disconnect(linkId: number): Promise<void> {
    const connection = this.connections.get(linkId);
    if (!connection) return;
    this.gate.disarm(linkId, 'the link was closed');
    this.connections.delete(linkId);
    if (connection.problem) return;
    await connection.link.close();
    this.intake.event('link-closed', connection.buses[0]!, `Closed ${connection.address}.`);
  }

  /** The file must not exist. */
  async record(path: string, definitions?: Definitions): Promise<void> {
    const engine = new WorkerClient('engine', (reason) => {
      this.gate.disarmAll('the engine stopped');
      this.intake.problem = reason;
      this.observer.notice('error', reason);
    });
    try {
      await engine.call('start', { path, epoch: this.clock.epoch });
      if (definitions) await engine.call('setDefinitions', definitions.files);
    } catch (error) {
      await engine.terminate();
      throw error;
    }
    this.intake.engine = engine;
    await this.intake.deliver();
  }

  framesSeenOn(linkId: number): number {
    return this.connections.get(linkId)?.frames ?? 0;
  }

  /** For commands that only send. */
  recordNothing(): void {
    this.isRecorded = false;
  }

  arm(linkId: number, owner: unknown): void {
    const { link } = this.destination(linkId);
    if (this.intake.engine?.hasEnded)
      throw new UserError('The engine has stopped, so nothing may be sent. Connect again.');
    this.gate.arm(linkId, link, owner);
  }

  /** On a link with several buses, `busName` picks one. */
  destination(linkId: number, busName?: string): Destination {
    const connection = this.connections.get(linkId);
    if (!connection || connection.problem) throw new UserError(connection?.problem ?? 'That link is closed.');
    const { link } = connection;
    const bus = link.buses.length === 1 || busName === undefined ? 0 : link.buses.indexOf(busName);
    if (bus < 0) throw new UserError(`${connection.address} does not carry the bus ${busName}.`);
    return { linkId, link, bus };
  }

  /** Refuses a bus that is bound to other definitions than the message's. */
  destinationOf(linkId: number, catalog: Catalog, message: Message): Destination {
    const to = this.destination(linkId, message.bus);
    const reason = wrongBusFor(catalog, this.busesOf(linkId)[to.bus]!, message);
    if (reason) throw new UserError(`${reason} Nothing was sent.`);
    return to;
  }

  busesOf(linkId: number): BoundBus[] {
    return this.connections.get(linkId)?.buses.map((bus) => this.intake.buses[bus]!) ?? [];
  }

  async closeLinks(): Promise<void> {
    await Promise.all([...this.connections.keys()].map((id) => this.disconnect(id)));
  }

  async close(): Promise<void> {
    await this.closeLinks();
    clearInterval(this.timer);
    const { engine } = this.intake;
    try {
      await this.intake.deliver(true);
      // The engine's answers to the last batches may have made events of their own.
      await this.intake.deliver(true);
      if (engine && !engine.hasEnded) await engine.call('finish');
    } finally {
      await engine?.terminate();
    }
  }

  private sinkFor(connection: Connection): FrameSink {
    const { clock, intake } = this;
    const { buses } = connection;
    return {
      now: () => clock.now(),
      fromUnix: (micros) => clock.fromUnix(micros),
      frame: (time, bus, id, flags, data, length) => {
        connection.frames++;
        if (this.isRecorded) intake.frames.add(time, buses[bus]!, id, flags, data, length);
      },
      trouble: (kind, count, text) => intake.trouble(kind, buses[0]!, count, text),
      lost: (reason) => {
        if (connection.problem) return;
        connection.problem = reason;
        intake.event('link-lost', buses[0]!, reason);
        this.observer.notice('error', reason);
        this.observer.linkLost?.();
        this.gate.disarm(connection.id, 'the link was lost');
        void connection.link.close();
      },
    };
  }

  private tick(): void {
    this.watchClock();
    void this.intake.deliver();
    const elapsed = this.clock.now() - this.ratesMeasuredAt;
    if (elapsed < RATE_EVERY_US) return;
    this.ratesMeasuredAt += elapsed;
    for (const connection of this.connections.values()) {
      connection.framesPerSecond = Math.round(((connection.frames - connection.framesAtLastRate) * 1e6) / elapsed);
      connection.framesAtLastRate = connection.frames;
    }
  }

  private watchClock(): void {
    const jump = this.clock.check();
    if (!jump) return;
    const seconds = (jump.micros / 1e6).toFixed(1);
    if (jump.kind === 'clock-step')
      return this.intake.event(jump.kind, null, `The system clock moved by ${seconds} s.`);
    const text = `Pitwall was asleep or suspended for ${seconds} s.`;
    this.intake.event(jump.kind, null, text);
    if (this.gate.disarmAll('the computer slept')) this.observer.notice('warning', `${text} Every link is disarmed.`);
  }
}
