import { addLoss, noLosses, type EventKind, type Losses, type RecordingEvent } from '../../shared/api/events';
import type { LinkFacts } from '../../shared/api/status';
import { BatchBuilder, buffersOf, MAX_BUSES, type FrameBatch } from '../../shared/can/batch';
import type { Binding, BoundBus } from '../../shared/catalog/binding';
import { messageOf, UserError } from '../../shared/errors';
import type { WorkerClient } from '../worker-client';
import type { Clock } from './clock';
import type { Progress } from './engine';

// About 50 MB. Past it the engine has fallen behind for good, and frames are counted as lost.
const MOST_FRAMES_IN_FLIGHT = 2_000_000;
// A flood of garbage makes one event a second, not one for each line.
const TROUBLE_EVERY_US = 1e6;

/** Gathers the frames and events of all links, hands them to the engine in batches, and counts what does not arrive. */
export class Intake {
  readonly frames = new BatchBuilder();
  private readonly losses = noLosses();
  progress: Progress = { frames: 0, bytes: 0, events: 0, isMonitorFull: false, alarms: [], wakeAt: Infinity };
  /** Why frames are not being written. */
  problem: string | null = null;
  isRecorded = true;
  /** Until it is set, all that is to be recorded waits here. */
  engine?: WorkerClient<'engine'>;

  readonly buses: BoundBus[] = [];
  private busesHaveChanged = false;
  private events: RecordingEvent[] = [];
  private readonly troubles = new Map<string, RecordingEvent>();
  private framesInFlight = 0;
  private readonly listeners = new Set<(batch: FrameBatch) => void>();

  constructor(private readonly clock: Clock) {}

  get counts(): Losses {
    return { ...this.losses };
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

  /** `listener` sees each batch before it is recorded, and must copy what it keeps. Returns how to stop. */
  listen(listener: (batch: FrameBatch) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Resolves once the engine decodes that way. */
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
  }

  trouble(kind: 'lost' | 'malformed' | 'unsent', bus: number | null, count: number, text: string): void {
    const event = { time: this.clock.now(), kind, bus, count, text };
    addLoss(this.losses, event);
    const key = `${kind} ${bus}`;
    const earlier = this.troubles.get(key);
    this.troubles.set(key, earlier ? { ...earlier, count: earlier.count + count } : event);
  }

  /** Resolves when the engine has answered. It never rejects. */
  async deliver(isLast = false): Promise<void> {
    if (!this.engine && this.isRecorded) return;
    if (this.frames.count > 0) for (const listener of this.listeners) listener(this.frames.view());
    if (!this.engine) {
      this.events = [];
      return this.frames.clear();
    }
    if (this.framesInFlight > MOST_FRAMES_IN_FLIGHT && !isLast) {
      if (this.frames.count > 0)
        this.trouble('lost', null, this.frames.count, 'Frames came faster than they could be recorded.');
      return this.frames.clear();
    }
    for (const [key, trouble] of this.troubles) {
      if (!isLast && this.clock.now() - trouble.time < TROUBLE_EVERY_US) continue;
      this.events.push(trouble);
      this.troubles.delete(key);
    }
    const { count } = this.frames;
    const now = this.clock.now();
    if (count === 0 && this.events.length === 0 && !this.busesHaveChanged && now < this.progress.wakeAt) return;

    const buses = this.busesHaveChanged ? this.buses : undefined;
    const delivery = { now, batch: this.frames.take(), events: this.events, buses };
    this.events = [];
    this.busesHaveChanged = false;
    this.framesInFlight += count;
    try {
      const receipt = await this.engine.call('take', delivery, buffersOf(delivery.batch));
      this.progress = receipt;
      this.problem = receipt.problem;
      const short = receipt.shortFrames;
      if (short > 0) this.trouble('malformed', null, short, 'Frames were too short to decode. They are recorded.');
    } catch (error) {
      this.problem = messageOf(error);
    }
    this.framesInFlight -= count;
    if (this.problem && count > 0) this.trouble('lost', null, count, this.problem);
  }
}
