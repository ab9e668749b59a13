import { NO_FAULTS } from '../../shared/api/analysis';
import { addLoss, noLosses, type EventKind, type Losses, type RecordingEvent } from '../../shared/api/events';
import type { LinkFacts } from '../../shared/api/status';
import { BatchBuilder, buffersOf, MAX_BUSES, type FrameBatch } from '../../shared/can/batch';
import type { Binding, BoundBus } from '../../shared/catalog/binding';
import { messageOf, UserError } from '../../shared/errors';
import type { Thread } from '../threads/thread';
import type { Clock } from './clock';
import type { EngineService, Progress } from '../engine/engine';

// About 50 MB. Past it the engine has fallen behind for good, and frames are counted as lost.
const MOST_FRAMES_IN_FLIGHT = 2_000_000;
// A flood of garbage makes one event a second, not one for each line.
const TROUBLE_EVERY_US = 1e6;

/** Gathers the frames and events of all links, hands them to the engine in batches, and counts what does not arrive. */
export class Intake {
  /** Links add to it. */
  readonly frames = new BatchBuilder();
  private readonly losses = noLosses();
  progress: Progress = {
    frames: 0,
    bytes: 0,
    events: 0,
    isMonitorFull: false,
    alarms: [],
    faults: NO_FAULTS,
    wakeAt: 0,
    warning: null,
    generation: 0,
  };
  /** Why frames are not being written. */
  problem: string | null = null;
  isRecorded = true;
  /** The part of the lost frames that never arrived here. */
  lostByLinks = 0;
  /** While it is not set, all that is to be recorded waits here. */
  engine?: Thread<EngineService>;

  readonly buses: BoundBus[] = [];
  private busesHaveChanged = false;
  private events: RecordingEvent[] = [];
  private readonly troubles = new Map<string, RecordingEvent>();
  private readonly held = new BatchBuilder();
  private framesInFlight = 0;
  /** Frames that the engine was given, and has not given up. */
  private entrusted = 0;
  private readonly listeners = new Set<(batch: FrameBatch) => void>();

  constructor(
    private readonly clock: Clock,
    private readonly owner: { wake(): void; progressed(): void },
  ) {}

  /** Call it when there is something new to deliver. */
  readonly wake = (): void => this.owner.wake();

  get counts(): Losses {
    return { ...this.losses };
  }

  get waiting(): number {
    return this.entrusted + this.held.count + this.frames.count - this.progress.frames;
  }

  /** A bus keeps its number when its link is opened again. */
  busNamed(name: string, binding: Binding): number {
    const known = this.buses.findIndex((bus) => bus.name === name);
    if (known >= 0) return known;
    if (this.buses.length === MAX_BUSES) throw new UserError(`A recording can have ${MAX_BUSES} buses at most.`);
    this.busesHaveChanged = true;
    return this.buses.push({ name, binding }) - 1;
  }

  setRates(bus: number, { bitrate, dataBitrate }: LinkFacts): void {
    this.buses[bus] = { ...this.buses[bus]!, bitrate: bitrate ?? undefined, dataBitrate: dataBitrate ?? undefined };
    this.busesHaveChanged = true;
  }

  listen(listener: (batch: FrameBatch) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  async bind(name: string, binding: Binding): Promise<void> {
    const bus = this.buses.findIndex((candidate) => candidate.name === name);
    if (bus < 0) return;
    this.buses[bus] = { ...this.buses[bus]!, binding };
    this.busesHaveChanged = true;
    await this.deliver();
    await this.afterChange(this.engine?.call('decodeAnew'));
  }

  /** For a call that may change the engine's alarms, which only a receipt tells. */
  async afterChange(call: Promise<void> | undefined): Promise<void> {
    await call;
    this.progress = { ...this.progress, wakeAt: 0 };
    await this.deliver();
  }

  event(kind: EventKind, bus: number | null, text: string): void {
    this.events.push({ time: this.clock.now(), kind, bus, count: 0, text });
    this.wake();
  }

  trouble(kind: 'lost' | 'malformed' | 'unsent', bus: number | null, count: number, text: string): void {
    const event = { time: this.clock.now(), kind, bus, count, text };
    addLoss(this.losses, event);
    const key = `${kind} ${bus}`;
    const earlier = this.troubles.get(key);
    this.troubles.set(key, earlier ? { ...earlier, count: earlier.count + count } : event);
  }

  /** For an engine that has died. The file has `written` frames, so exactly the rest of what it was given is lost. */
  writeOff(written: number, reason: string): void {
    if (this.entrusted > written) this.trouble('lost', null, this.entrusted - written, reason);
    this.entrusted = written;
    this.busesHaveChanged = true;
  }

  /** Resolves when the engine has answered. It never rejects. */
  async deliver(isLast = false): Promise<void> {
    if (this.frames.count > 0) for (const listener of this.listeners) listener(this.frames.view());
    const { engine, frames, held } = this;
    if (!this.isRecorded) {
      this.events = [];
      return frames.clear();
    }
    const isOverrun = this.framesInFlight + held.count > MOST_FRAMES_IN_FLIGHT && !isLast;
    if (isOverrun && frames.count > 0)
      this.trouble('lost', null, frames.count, 'Frames came faster than they could be recorded.');
    else held.append(frames.view());
    frames.clear();
    if (engine && (!isOverrun || this.framesInFlight === 0)) return this.handOver(engine, isLast);
    if (!engine && isLast && this.problem && held.count > 0)
      this.trouble('lost', null, held.take().count, this.problem);
  }

  private async handOver(engine: Thread<EngineService>, isLast: boolean): Promise<void> {
    const now = this.clock.now();
    for (const [key, trouble] of this.troubles) {
      if (!isLast && now - trouble.time < TROUBLE_EVERY_US) continue;
      this.events.push(trouble);
      this.troubles.delete(key);
    }
    const { count } = this.held;
    if (count === 0 && this.events.length === 0 && !this.busesHaveChanged && now < this.progress.wakeAt && !isLast)
      return;

    const delivery = {
      now,
      isLast,
      batch: this.held.take(),
      events: this.events,
      buses: this.busesHaveChanged ? this.buses : undefined,
    };
    this.events = [];
    this.busesHaveChanged = false;
    this.framesInFlight += count;
    this.entrusted += count;
    try {
      const receipt = await engine.call('take', delivery, buffersOf(delivery.batch));
      const { problem, lostFrames, shortFrames } = receipt;
      [this.progress, this.problem] = [receipt, problem];
      this.entrusted -= lostFrames;
      if (lostFrames > 0) this.trouble('lost', null, lostFrames, problem ?? 'The recording came back without them.');
      if (shortFrames > 0)
        this.trouble('malformed', null, shortFrames, 'Frames were too short to decode. They are recorded.');
    } catch (error) {
      engine.fail(messageOf(error));
    }
    this.framesInFlight -= count;
    this.owner.progressed();
  }
}
