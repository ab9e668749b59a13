import { passwordOf, withoutPassword } from '../../shared/api/link-address';
import type { Params } from '../../shared/api/requests';
import type { Losses } from '../../shared/api/events';
import type { LinkStatus, Notice } from '../../shared/api/status';
import type { FrameBatch } from '../../shared/can/batch';
import { wrongBusFor, type Binding, type Bindings, type BoundBus } from '../../shared/catalog/binding';
import type { Catalog } from '../../shared/catalog/model';
import type { Outgoing } from '../../shared/codec/outgoing';
import { UserError } from '../../shared/errors';
import { NO_ANALYSIS, type Analysis } from '../../shared/workspace/workspace';
import type { Definitions } from '../definitions/load';
import type { EngineService, Progress } from '../engine/engine';
import { createLink } from '../links/create-link';
import type { Thread } from '../threads/thread';
import { TransmitGate } from '../transmit/gate';
import type { Run } from '../transmit/run';
import type { Destination, Planned } from '../transmit/send-queue';
import { Clock } from './clock';
import { Connection } from './connection';
import { EngineKeeper } from './engine-keeper';
import { Intake } from './intake';

export interface CaptureObserver {
  /** It replaces an earlier one on the same topic. */
  notice(this: void, severity: Notice['severity'], text: string, topic?: string): void;
  /** Hears of a link that has ended by itself. With this, none is opened again. */
  linkLost?(): void;
  /** The engine has answered, so `progress`, `problem` and `waiting` may have changed. */
  progressed?(): void;
}

const BATCH_MS = 20;
/** While the buses are silent. Waking costs more than all else that an idle run does. */
const RESTING_MS = 500;

// Never reused, so that a request meant for an old link cannot reach a new one.
let nextLinkId = 0;

/** One run: its links, their clock, the gate to send through, and the recording. It lives on the main thread. */
export class Capture implements Run {
  readonly clock = new Clock();
  private readonly intake: Intake = new Intake(this.clock, {
    wake: () => this.wake(),
    progressed: () => this.observer.progressed?.(),
  });
  readonly gate = new TransmitGate({
    beforeSending: () => this.watchClock(),
    isSentByOtherNode: ({ to, frame }) => this.connections.get(to.linkId)?.isSentByOtherNode(to.bus, frame) ?? false,
    warn: (text) => this.observer.notice('warning', text),
    unsent: (linkId, count, text) => this.intake.trouble('unsent', this.busNumbersOf(linkId)[0] ?? null, count, text),
    happened: (linkId, kind, text) => this.connections.get(linkId)?.event(kind, text),
  });

  /** Set once it records. */
  private keeper?: EngineKeeper;

  private readonly connections = new Map<number, Connection>();
  private timer = setTimeout(() => this.tick(), BATCH_MS);
  private isResting = false;

  /** `password` is for links whose address has a user and no password. */
  constructor(
    private readonly observer: CaptureObserver,
    private readonly bindings: Bindings = new Map(),
    private readonly password?: string,
  ) {}

  get links(): LinkStatus[] {
    return [...this.connections].map(([id, { status }]) => {
      return {
        ...status,
        id,
        armed: this.gate.isArmed(id),
        boundTo: this.busesOf(id).flatMap(({ binding }) => binding ?? []),
      };
    });
  }

  /** By their numbers in the recording. The list grows as links open. */
  get buses(): readonly BoundBus[] {
    return this.intake.buses;
  }

  get losses(): Losses {
    return this.intake.counts;
  }

  /** Unlike frames that only the recording has lost, `onFrames` has not heard these. */
  get framesLostByLinks(): number {
    return this.intake.lostByLinks;
  }

  get progress(): Progress {
    return this.intake.progress;
  }

  /** Why frames are not being written. */
  get problem(): string | null {
    return this.intake.problem;
  }

  /** Frames that have arrived, and are neither written nor lost. */
  get waiting(): number {
    return this.intake.waiting;
  }

  get isRecorded(): boolean {
    return this.intake.isRecorded;
  }

  /** For questions. Nothing while there is no recording, or the engine is being started again. */
  get engine(): Thread<EngineService> | undefined {
    return this.intake.engine;
  }

  onFrames(listener: (batch: FrameBatch) => void): () => void {
    return this.intake.listen(listener);
  }

  flush(): Promise<void> {
    return this.intake.deliver();
  }

  /** Resolves once the engine decodes that way. */
  bind(bus: string, binding: Binding): Promise<void> {
    return this.intake.bind(bus, binding);
  }

  async setDefinitions(definitions: Definitions | undefined): Promise<void> {
    await this.keeper?.setDefinitions(definitions);
  }

  async setAnalysis(analysis: Analysis): Promise<void> {
    await this.keeper?.setAnalysis(analysis);
  }

  acknowledge(which: Params<'acknowledge'>): Promise<void> {
    return this.intake.afterChange(this.engine?.call('acknowledge', which));
  }

  /** Frames wait in memory until `record` or `recordNothing` is called. The link starts disarmed. */
  async connect(
    typed: string,
    password = passwordOf(typed) ?? this.password,
    { isToSend = false } = {},
  ): Promise<number> {
    const address = withoutPassword(typed);
    const { clock, intake, observer } = this;
    // A lost link keeps its names for its own return.
    for (const link of this.links) if (link.problem && link.address === address) await this.disconnect(link.id);
    const busesInUse = this.links.flatMap(({ buses }) => buses);
    const link = createLink(address, busesInUse, password);
    if (isToSend && link.whyNoSending) throw new UserError(link.whyNoSending);
    if (link.reception && this.links.some((open) => open.address === address))
      throw new UserError(`${address} is already connected.`);
    const taken = link.buses.find((name) => busesInUse.includes(name));
    if (taken) throw new UserError(`${taken} is already connected.`);
    const id = nextLinkId++;
    const connection = new Connection(address, link, {
      clock,
      intake,
      notice: observer.notice,
      busesInUse: () => this.links.flatMap(({ buses }) => buses),
      busNamed: (name) => intake.busNamed(name, this.bindings.get(name) ?? null),
      reconnects: !observer.linkLost,
      lost: () => observer.linkLost?.(),
      disarm: (reason) => this.gate.disarm(id, reason),
    });
    await connection.open();
    this.connections.set(id, connection);
    return id;
  }

  async disconnect(linkId: number): Promise<void> {
    const connection = this.connections.get(linkId);
    this.gate.disarm(linkId, 'the link was closed');
    this.connections.delete(linkId);
    await connection?.close();
  }

  /** The file must not exist. */
  async record(path: string, definitions?: Definitions, analysis = NO_ANALYSIS): Promise<void> {
    const died = (reason: string): void => {
      this.gate.disarmAll('the engine stopped');
      this.observer.notice('error', `${reason} It is started again, and every link is disarmed.`, 'engine');
    };
    const keeper = new EngineKeeper(this.intake, {
      path,
      epoch: this.clock.epoch,
      definitions,
      analysis,
      died,
    });
    await keeper.start();
    this.keeper = keeper;
  }

  framesSeenOn(linkId: number): number {
    return this.connections.get(linkId)?.frames ?? 0;
  }

  /** For commands that only send or publish. */
  recordNothing(): void {
    this.intake.isRecorded = false;
  }

  arm(linkId: number, owner: unknown): void {
    const { link } = this.destination(linkId);
    if (this.keeper && !this.intake.engine)
      throw new UserError('The engine has stopped, so nothing may be sent until it is back.');
    this.gate.arm(linkId, link, owner);
  }

  destination(linkId: number, busName?: string): Destination {
    const connection = this.connections.get(linkId);
    if (connection?.link.whyNoSending) throw new UserError(connection.link.whyNoSending);
    if (!connection || connection.problem) throw new UserError(connection?.problem ?? 'That link is closed.');
    const { link } = connection;
    const bus = link.buses.length === 1 || busName === undefined ? 0 : link.buses.indexOf(busName);
    if (bus < 0) throw new UserError(`${connection.address} does not carry the bus ${busName}.`);
    return { linkId, link, bus };
  }

  plan(linkId: number, catalog: Catalog, outgoing: Outgoing): Planned {
    const { message } = outgoing;
    const to = this.destination(linkId, message?.bus);
    const reason = message && wrongBusFor(catalog, this.busesOf(linkId)[to.bus]!, message);
    if (reason) throw new UserError(`${reason} Nothing was sent.`);
    return { ...outgoing, to };
  }

  busNumbersOf(linkId: number): readonly number[] {
    return this.connections.get(linkId)?.buses ?? [];
  }

  recentStreamsOn(linkId: number): Connection['recentStreams'] {
    return this.connections.get(linkId)?.recentStreams ?? [];
  }

  busesOf(linkId: number): BoundBus[] {
    return this.busNumbersOf(linkId).map((bus) => this.intake.buses[bus]!);
  }

  async closeLinks(): Promise<void> {
    await Promise.all([...this.connections.keys()].map((id) => this.disconnect(id)));
  }

  async close(): Promise<void> {
    await this.closeLinks();
    clearTimeout(this.timer);
    this.isResting = false;
    await (this.keeper?.close() ?? this.intake.deliver(true));
  }

  private wake(): void {
    if (!this.isResting) return;
    this.isResting = false;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.tick(), BATCH_MS);
  }

  private tick(): void {
    const { frames, progress } = this.intake;
    const untilDue = (progress.wakeAt - this.clock.now()) / 1000;
    this.isResting = frames.count === 0;
    this.timer = setTimeout(
      () => this.tick(),
      this.isResting ? Math.min(RESTING_MS, Math.max(BATCH_MS, untilDue)) : BATCH_MS,
    );
    this.watchClock();
    void this.intake.deliver();
    for (const connection of this.connections.values()) connection.measureRate();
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
