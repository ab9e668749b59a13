import { MAX_FD_LENGTH } from '../../../shared/can/frame';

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
  data = new Uint8Array(MAX_FD_LENGTH);
  /** Only a sealed line has `sequence` and `crc`. */
  isSealed = false;
  sequence = 0;
  crc = 0;
  /** Why it holds no frame. A sealed line uses up its number all the same. */
  problem: string | undefined = undefined;

  copy(): Line {
    return Object.assign(new Line(), this, { data: this.data.slice(0, this.length) });
  }

  /** Such a time goes on through the sender's restart, and never comes twice. */
  get hasUnixTime(): boolean {
    return this.stamp > 1e15;
  }
}
