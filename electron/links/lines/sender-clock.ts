import { MAX_LATENESS } from '../../../shared/series/cadence';
import { SECOND } from '../../../shared/text/time';
import type { Line } from './line';

// All times are in microseconds. A line's lag is its arrival less its time.

/** A line that seems older than this has a clock that was set back. */
const MAX_BACKLOG = 600 * SECOND;
/** A time may lie this far in the future, so that a link's jitter changes no interval. */
const MAX_AHEAD = 200_000;
/** The first lines of a clock may be a backlog. They wait until lines come at the clock's own pace for some spans, or stop. */
const PACE_SPAN = 100_000;
const CALM_SPANS = 2;
const BACKLOG_PACE = 1.2;
const SETTLING_SILENCE = SECOND / 2;
const MAX_SETTLING = 5 * SECOND;
const MAX_SETTLING_LINES = 200_000;
/** Among the first lines, a longer step is taken for a clock that was set. */
const MAX_SETTLING_STEP = 60 * SECOND;
const WINDOW = 2 * SECOND;
/** Smaller changes of the lag are the link's jitter. */
const JITTER = 20_000;
/** A lag up to this is drift, which is worked off slowly. */
const MAX_DRIFT = 100_000;
const DRIFT_TIME = 5 * SECOND;

interface ClockListener {
  frame(line: Line, time: number): void;
  garbled(): void;
  warn(text: string): void;
}

/**
 * Puts the sender's times on the shared clock, with the sender's intervals. Unlike with `DeviceClock`, lines may be
 * minutes late and keep their times, and a time may be garbled.
 */
export class SenderClock {
  /** Added to a stamp. NaN while the first lines wait. */
  private offset = NaN;
  private slope = 0;
  private lastStamp = NaN;
  private lastArrival = 0;
  /** When a line first had `lastStamp`. */
  private stampSince = 0;
  private latestTime = -Infinity;
  /** How much time has been taken out of intervals since the last warning. */
  private squeezed = 0;
  private first: Line[] = [];
  private leastOffset = Infinity;
  /** The start of the span over which the first lines' pace is being measured. */
  private span = { arrival: 0, stamp: 0, calmSpans: 0 };
  private window = { start: 0, leastLag: 0, earlierLeastLag: 0 };
  /** It has no checksum and a surprising time, so the next line must confirm it. */
  private doubted?: Line;

  constructor(private readonly listener: ClockListener) {}

  get isWaiting(): boolean {
    return this.first.length > 0 || this.doubted !== undefined;
  }

  take(line: Line): void {
    const standsStill = line.stamp === this.lastStamp && line.arrival - this.stampSince > 2 * SECOND;
    if (Number.isNaN(line.stamp) || standsStill) return this.listener.frame(line, line.arrival);
    const { doubted } = this;
    if (doubted) {
      this.doubted = undefined;
      const isNearer = Math.abs(line.stamp - doubted.stamp) < Math.abs(line.stamp - this.lastStamp);
      if (isNearer && line.stamp >= doubted.stamp - JITTER) this.accept(doubted);
      else this.listener.garbled();
    }
    const step = line.stamp - this.lastStamp;
    const isSurprise = step < -MAX_LATENESS || step - (line.arrival - this.lastArrival) > MAX_AHEAD;
    if (isSurprise && !line.isSealed) this.doubted = line.copy();
    else this.accept(line);
  }

  tick(now: number): void {
    const { doubted } = this;
    if (doubted && now - doubted.arrival >= SECOND) {
      this.doubted = undefined;
      this.accept(doubted);
    }
    const oldest = this.first[0];
    if (oldest && (now - this.lastArrival >= SETTLING_SILENCE || now - oldest.arrival >= MAX_SETTLING)) this.settle();
  }

  /** The next time has nothing to do with those before. */
  restart(): void {
    this.tick(Infinity);
    this.offset = this.lastStamp = NaN;
  }

  private accept(line: Line): void {
    const step = line.stamp - this.lastStamp;
    const lag = line.arrival - line.stamp - this.offset;
    const isSet = this.first.length > 0 ? step > MAX_SETTLING_STEP : lag < -SECOND || lag > MAX_BACKLOG;
    if (isSet || step < -MAX_LATENESS) this.restart();
    if (step !== 0) this.stampSince = line.arrival;
    this.lastStamp = line.stamp;
    this.lastArrival = line.arrival;
    if (Number.isNaN(this.offset)) return this.holdBack(line);
    this.offset += this.slope * Math.max(0, Math.min(step, SECOND));
    this.followLag(line.arrival, lag);
    this.pass(line, line.arrival);
  }

  private holdBack(line: Line): void {
    const { arrival, stamp } = line;
    if (this.first.length === 0) {
      this.leastOffset = Infinity;
      this.span = { arrival, stamp, calmSpans: 0 };
    }
    this.leastOffset = Math.min(this.leastOffset, arrival - stamp);
    const { span } = this;
    if (arrival - span.arrival >= PACE_SPAN) {
      const isCalm = stamp - span.stamp <= BACKLOG_PACE * (arrival - span.arrival);
      this.span = { arrival, stamp, calmSpans: isCalm ? span.calmSpans + 1 : 0 };
    }
    if (this.first.push(line.copy()) >= MAX_SETTLING_LINES || this.span.calmSpans >= CALM_SPANS) this.settle();
  }

  private settle(): void {
    const lines = this.first;
    this.first = [];
    // The freshest line has waited least. No line goes before the frames of an earlier clock.
    this.offset = Math.max(this.leastOffset, this.latestTime - lines[0]!.stamp);
    this.slope = 0;
    this.window = { start: this.lastArrival, leastLag: 0, earlierLeastLag: 0 };
    for (const line of lines) this.pass(line, this.lastArrival);
  }

  private pass(line: Line, now: number): void {
    // A time in the future would keep a value fresh after the link has died.
    const excess = line.stamp + this.offset - now - MAX_AHEAD;
    if (excess > 0) this.squeeze(excess);
    const time = Math.round(line.stamp + this.offset);
    this.latestTime = Math.max(this.latestTime, time);
    this.listener.frame(line, time);
  }

  private squeeze(excess: number): void {
    this.offset -= excess;
    this.squeezed += excess;
    if (this.squeezed < SECOND / 2) return;
    this.squeezed = 0;
    this.listener.warn(
      "Frames arrive faster than the sender's clock runs, so some intervals are recorded too short. That ends when the sender's backlog is empty.",
    );
  }

  /** A backlog shrinks or grows. A lag that stays is the link's own delay, or a clock that was set back a little. */
  private followLag(now: number, lag: number): void {
    const { window } = this;
    window.leastLag = Math.min(window.leastLag, lag);
    if (now - window.start < WINDOW) return;
    const error = Math.min(window.leastLag, window.earlierLeastLag);
    const isSteady = Math.abs(window.leastLag - window.earlierLeastLag) < MAX_DRIFT / 2;
    const jump = error > MAX_DRIFT && isSteady ? error : 0;
    if (jump > SECOND)
      this.listener.warn(
        "Frames keep arriving more than a second later than before. Either the link is overloaded and values are older than they look, or the sender's clock was set back.",
      );
    this.offset += jump;
    this.slope = Math.abs(error) <= JITTER || error > MAX_DRIFT ? 0 : Math.max(error, -MAX_DRIFT) / DRIFT_TIME;
    this.window = { start: now, leastLag: Infinity, earlierLeastLag: window.leastLag - jump };
  }
}
