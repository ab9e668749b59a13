/**
 * Finds frames that the kernel dropped from a full socket, which it does not report: they are the frames that the
 * interface counted by some moment, less those that reached us with a stamp up to that moment.
 */
export class DropCounter {
  private received = 0;
  private reported = 0;
  private lastShortfall = 0;
  private sample?: { counted: number; time: number; received: number };

  /** `baseline` is the interface's count, read after the socket was opened. */
  constructor(private readonly baseline: number) {}

  noteReceived(time: number): void {
    this.received++;
    if (this.sample && time <= this.sample.time) this.sample.received++;
  }

  /** Call it at intervals in which the socket is drained. Returns the frames that are newly known to be lost. */
  check(counted: number, time: number): number {
    const shortfall = this.sample ? this.sample.counted - this.baseline - this.sample.received : 0;
    // A frame may be on its way during one check, but not during two.
    const certain = Math.min(shortfall, this.lastShortfall);
    this.lastShortfall = shortfall;
    this.sample = { counted, time, received: this.received };
    if (!(certain > this.reported)) return 0;
    const lost = certain - this.reported;
    this.reported = certain;
    return lost;
  }
}
