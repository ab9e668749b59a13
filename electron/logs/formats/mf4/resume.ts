import type { RecordLayout } from './layout';

const FRAMES_TO_TRUST = 5;
const MOST_RECORDS_TO_TRUST = 256;
/** Of bytes that are not zero. */
const MOST_SEARCHED = 65_536;
const SEARCH_BYTES = 4096;
/** A logger writes its buses up to a second out of step. */
const MOST_DISORDER_S = 2;
const LONGEST_PAUSE_S = 60;
/** How much slower than before the logger may have written what is lost. */
const MOST_SLOWING = 4;

/** The frames before the damage. Times are in seconds. */
export interface Pace {
  readonly firstTime: number;
  readonly lastTime: number;
}

/** Where the second frame is, if frames follow each other from `start` at likely times. The first may be chance. */
function secondOfRun(layout: RecordLayout, start: number, earliest: number, latest: number): number | undefined {
  const frames: { offset: number; time: number }[] = [];
  for (let [offset, turn] = [start, 0]; frames.length < FRAMES_TO_TRUST; turn++) {
    const record = turn < MOST_RECORDS_TO_TRUST ? layout.recordAt(offset) : undefined;
    if (!record || (turn === 0 && !record.group.frames)) return undefined;
    const time = record.group.frames?.time(record.bytes, 0);
    if (time !== undefined) {
      if (!(time >= earliest && time <= latest)) return undefined;
      [earliest, latest] = [time - MOST_DISORDER_S, time + LONGEST_PAUSE_S];
      frames.push({ offset, time });
    }
    offset = record.end;
  }
  // Out of step, the same bytes of like frames would give one time again and again.
  return new Set(frames.map(({ time }) => time)).size > 2 ? frames[1]!.offset : undefined;
}

/** A time that counts records is lost with them. */
function hasCountedTimes({ groups }: RecordLayout): boolean {
  return groups.some(({ frames, recordBytes = 0 }) => {
    const zeros = Buffer.alloc(Math.min(recordBytes, MOST_SEARCHED));
    return frames && (zeros.length < recordBytes || frames.time(zeros, 0) !== frames.time(zeros, 1));
  });
}

/** Where records of mixed sizes go on behind damage: the end of the stream, unless that is beyond doubt. */
export function findResumption(layout: RecordLayout, damage: number, { firstTime, lastTime }: Pace): number {
  const { stream } = layout;
  if (Number.isNaN(lastTime) || hasCountedTimes(layout)) return stream.length;
  const secondsOfByte = (MOST_SLOWING * Math.max(0, lastTime - firstTime)) / damage;
  for (let [from, searched] = [damage + 1, 0]; from < stream.length && searched < MOST_SEARCHED;) {
    const blockEnd = stream.endOfBlock(from);
    const bytes = stream.read(from, Math.min(SEARCH_BYTES, blockEnd - from));
    for (let at = 0; bytes && at < bytes.length; at++) {
      if (bytes[at] === 0) continue;
      searched++;
      const latest = lastTime + LONGEST_PAUSE_S + (from + at - damage) * secondsOfByte;
      const found = secondOfRun(layout, from + at, lastTime - MOST_DISORDER_S, latest);
      if (found !== undefined) return found;
    }
    from = bytes ? from + bytes.length : blockEnd;
  }
  return stream.length;
}
