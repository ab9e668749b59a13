// All in microseconds.
const WINDOW = 1e6;
/** Smaller differences are the noise of reading, and of stamps that count milliseconds. */
const TOLERANCE = 2000;
/** A difference is worked off over this time, so that no interval is much distorted. */
const SETTLING = 5e6;
/** A clock without a crystal is off by about half of this. */
const STEEPEST = 0.02;
/** Beyond these, the device's clock has started anew. */
const [MOST_AHEAD, MOST_BEHIND] = [1e6, 10e6];

/**
 * Puts a device's stamps on the shared clock. Intervals are the device's. Since a frame can be read late but never early,
 * the offset follows the frames that were read soonest, which takes out the drift between the two clocks.
 */
export class DeviceClock {
  private last?: { stamp: number; read: number; time: number };
  private slope = 0;
  private windowStart = 0;
  /** Of this window and the one before, so that one stall does not count. */
  private leastLag = Infinity;
  private earlierLeastLag = Infinity;

  /** `wrap` is where its stamps start again from 0. */
  constructor(private readonly wrap: number) {}

  /** `read` is the shared clock's time at which the frame was read. */
  timeOf(stamp: number, read: number): number {
    const { last, wrap } = this;
    let time = NaN;
    if (last) {
      // Whole turns are not in the stamps, so the time between the reads tells them.
      const step = stamp - last.stamp + wrap * Math.round((read - last.read - (stamp - last.stamp)) / wrap);
      time = last.time + step + Math.min(step, WINDOW) * this.slope;
    }
    if (!(time - read <= MOST_AHEAD && read - time <= MOST_BEHIND)) {
      [time, this.slope, this.windowStart, this.leastLag, this.earlierLeastLag] = [read, 0, read, 0, 0];
    }
    this.last = { stamp, read, time };
    this.follow(read, read - time);
    return Math.round(this.last.time);
  }

  private follow(read: number, lag: number): void {
    this.leastLag = Math.min(this.leastLag, lag);
    if (read - this.windowStart < WINDOW) return;
    const error = Math.min(this.leastLag, this.earlierLeastLag);
    const isTooFar = Math.abs(error) > STEEPEST * SETTLING;
    if (isTooFar) this.last!.time += error;
    this.slope = isTooFar || Math.abs(error) <= TOLERANCE ? 0 : error / SETTLING;
    [this.windowStart, this.earlierLeastLag, this.leastLag] = [read, this.leastLag - (isTooFar ? error : 0), Infinity];
  }
}
