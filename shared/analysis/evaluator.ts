import type { SeriesInfo } from '../api/results';
import type { FrameBatch } from '../can/batch';
import { carriesData, Flag } from '../can/frame';
import { formatValue } from '../codec/format-value';
import { declaredPeriod, isOverdue } from '../series/cadence';
import { MAX_SERIES_OF_MESSAGE } from '../series/monitor';
import type { SampleVisitor, SeriesDecoder } from '../series/series-decoder';
import type { Alarm, MathChannel } from '../workspace/workspace';
import { AlarmWatch, type OnTransition } from './alarm-watch';
import { formatComputed } from './math-series';
import { MATH_FOLDER } from './names';
import type { Program, Step } from './program';
import { hold, type Held, type Values } from './values';

export interface Listener {
  readonly sample?: (channel: MathChannel, time: number, value: number) => void;
  readonly transition?: OnTransition;
}

/** Where the samples of one series go. */
interface Route {
  readonly sources: Program['sources'];
  readonly alarms: readonly Alarm[];
}

const ignore = (): void => undefined;

/** Works out math channels and alarms, frame by frame. The engine, the history and exports all use it, so they agree. */
export class Evaluator {
  alarms: AlarmWatch;
  private values: Values = { held: [], members: [], memories: [], waitsSince: [] };
  /** For each slot, the last frame that gave it a sample. */
  private readonly touchedIn: Float64Array;
  private frameNumber = 0;
  private time = 0;
  private tell: OnTransition = ignore;

  constructor(
    readonly program: Program,
    private readonly decoder: SeriesDecoder,
    private readonly routes = new WeakMap<SeriesInfo | MathChannel, Route>(),
  ) {
    this.alarms = new AlarmWatch(program.watchedMessages);
    this.touchedIn = new Float64Array(program.slotCount);
  }

  feed(batch: FrameBatch, listener: Listener, from = 0, to = batch.count): void {
    const { program, alarms, decoder } = this;
    if (program.feeders.size === 0) return;
    this.tell = listener.transition ?? ignore;
    for (let frame = from; frame < to; frame++) {
      const [time, flags] = [batch.time[frame]!, batch.flags[frame]!];
      alarms.advance(time, this.tell);
      const message = decoder.frames.messageOf(time, batch.bus[frame]!, batch.id[frame]!, flags);
      if (!program.feeders.has(message) || !carriesData(flags)) continue;
      for (const watched of program.watchedMessages)
        if (!(flags & Flag.Sent) && watched.messages.includes(message!)) alarms.heard(watched, time, this.tell);
      this.time = time;
      this.frameNumber++;
      decoder.visit(batch, frame, this.takeSample);
      for (const step of program.steps) this.run(step, listener);
    }
  }

  clone(): Evaluator {
    const copy = new Evaluator(this.program, this.decoder, this.routes);
    copy.values = structuredClone(this.values);
    copy.alarms = this.alarms.clone();
    return copy;
  }

  private routeOf(key: SeriesInfo | MathChannel): Route {
    let route = this.routes.get(key);
    if (!route) {
      const id = 'id' in key ? key.id : MATH_FOLDER + key.name;
      const isFed = ({ source }: Omit<Program['sources'][number], 'slot'>): boolean =>
        'id' in key ? source.matches(id) : source.id === id;
      const { sources, watchedSeries } = this.program;
      route = { sources: sources.filter(isFed), alarms: watchedSeries.filter(isFed).map(({ alarm }) => alarm) };
      this.routes.set(key, route);
    }
    return route;
  }

  private readonly takeSample: SampleVisitor = (info, { message, physical, exactValue }, signal) => {
    const { sources, alarms } = this.routeOf(info);
    const { time, values } = this;
    const value = physical[signal]!;
    for (const { slot, source } of sources) {
      values.held[slot] = hold(values.held[slot], time, value, declaredPeriod(message));
      this.touchedIn[slot] = this.frameNumber;
      if (source.id !== undefined) continue;
      const members = (values.members[slot] ??= new Map<string, Held>());
      const member = members.get(info.id);
      if (member || members.size < MAX_SERIES_OF_MESSAGE)
        members.set(info.id, hold(member, time, value, declaredPeriod(message)));
    }
    for (const alarm of alarms) {
      const spell = (): string => `${formatValue(message.signals[signal]!, exactValue(signal))} ${info.unit}`.trimEnd();
      this.alarms.sample(alarm, info.id, time, value, spell, this.tell);
    }
  };

  private run({ slot, inputs, formula, channel }: Step, listener: Listener): void {
    const { time, values, touchedIn, frameNumber } = this;
    let [isTouched, hasInputs, declared] = [false, true, Infinity];
    for (const input of inputs) {
      const held = values.held[input];
      isTouched ||= touchedIn[input] === frameNumber;
      if (held) declared = Math.min(declared, held.declared);
      else hasInputs = false;
    }
    if (!isTouched) return;
    touchedIn[slot] = frameNumber;
    const result = hasInputs ? formula(values, time) : NaN;
    const value = Number.isFinite(result) ? result : NaN;
    const hasBegun = values.held[slot] !== undefined || !Number.isNaN(value);
    if (hasBegun) values.held[slot] = hold(values.held[slot], time, value, declared);
    if (!channel) return;
    if (hasBegun) listener.sample?.(channel, time, value);
    // Inputs come one after another, and a derivative needs two samples: only a long wait is reason for an alarm.
    else if (!isOverdue(0, time - (values.waitsSince[slot] ??= time), this.program.longestPeriods[slot])) return;
    for (const alarm of this.routeOf(channel).alarms) {
      const spell = (): string => `${formatComputed(value, channel.decimals)} ${channel.unit}`.trimEnd();
      this.alarms.sample(alarm, MATH_FOLDER + channel.name, time, value, spell, this.tell);
    }
  }
}
