const NO_DATA = new Uint8Array(0);

/** A line that has been read. One is used again for every line, so whoever holds a line back keeps a `copy`. */
export class Line {
  /** When it arrived, on the shared clock. */
  arrival = 0;
  /** The sender's time in microseconds, or NaN. */
  stamp = NaN;
  /** Empty if the line names none. */
  bus = '';
  id = 0;
  flags = 0;
  length = 0;
  data = NO_DATA;
  /** Only a sealed line has `sequence` and `crc`. */
  isSealed = false;
  sequence = 0;
  crc = 0;
  /** Why it holds no frame. A sealed line uses up its number all the same. */
  problem: string | undefined = undefined;

  /** Field by field, since `Object.assign` is too slow for a backlog. */
  copy(): Line {
    const copy = new Line();
    copy.arrival = this.arrival;
    copy.stamp = this.stamp;
    copy.bus = this.bus;
    copy.id = this.id;
    copy.flags = this.flags;
    copy.length = this.length;
    copy.isSealed = this.isSealed;
    copy.sequence = this.sequence;
    copy.crc = this.crc;
    copy.problem = this.problem;
    copy.data = this.data.slice(0, this.length);
    return copy;
  }

  /** Such a time goes on through the sender's restart, and never comes twice. */
  get hasUnixTime(): boolean {
    return this.stamp > 1e15;
  }
}
