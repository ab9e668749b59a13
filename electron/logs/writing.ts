import { timeSpan, type FrameBatch } from '../../shared/can/batch';
import { BUS_ERROR } from '../../shared/can/error-frame';
import { EXCESS_DLC_MASK, EXCESS_DLC_SHIFT, FD_LENGTHS, Flag, wireLength, type Frame } from '../../shared/can/frame';
import { plural } from '../../shared/text/plural';
import type { LogSource } from './log-format';
import { peek } from './peek';
import { toWallClock } from './reading/local-time';

// What the writers of foreign formats share.

export function lengthCodeOf({ flags, data }: Frame): number {
  return flags & Flag.Fd
    ? FD_LENGTHS.indexOf(wireLength(data.length))
    : data.length + ((flags & EXCESS_DLC_MASK) >> EXCESS_DLC_SHIFT);
}

/** Counts the frames that lose something in a format, to tell of them once. */
export class Shortfalls {
  private readonly counts = new Map<string, number>();

  /** `text` completes "12 frames …". */
  note(text: string): void {
    this.counts.set(text, (this.counts.get(text) ?? 0) + 1);
  }

  /** For a format whose error frames say only that there was an error. */
  noteError({ id, data }: Frame): void {
    if (id !== BUS_ERROR || data.some(Boolean)) this.note('lost the details of their errors');
  }

  /** For a format that has no time before its start. */
  clamp(time: number): number {
    if (time < 0) this.note("lay before the log's start, and were moved to it");
    return Math.max(0, time);
  }

  tell(warn: (text: string) => void): void {
    for (const [text, count] of this.counts)
      warn(
        `${plural(count, 'frame')} ${count === 1 ? text.replace('their errors', 'its error').replace(' were ', ' was ') : text}.`,
      );
  }
}

/** A whole second at or before `time` that local time can name. Of an hour that comes twice, readers take the first. */
function nameableStart(time: number): number {
  const start = time - (time % 1e6);
  const [year, month, ...rest] = toWallClock(start);
  return Math.min(start, new Date(year, month - 1, ...rest).getTime() * 1000);
}

/** For a format that numbers its channels from 1, and counts its times from a whole second. */
export class NumberedLog {
  readonly shortfalls = new Shortfalls();
  private readonly channels: number[] = [];

  private constructor(
    private readonly source: LogSource,
    readonly batches: AsyncIterable<FrameBatch>,
    /** A Unix time, or null if the log has none. */
    readonly start: number | null,
  ) {}

  static async of(source: LogSource): Promise<NumberedLog> {
    const [first, batches] = await peek(source.batches);
    const earliest = source.epoch === null ? null : source.epoch + Math.min(0, first ? timeSpan(first).lowest : 0);
    return new NumberedLog(source, batches, earliest === null ? null : nameableStart(earliest));
  }

  sinceStart(time: number): number {
    return this.shortfalls.clamp((this.source.epoch ?? 0) - (this.start ?? 0) + time);
  }

  /** `can0` is channel 1 where that is free, so that reading gives the name back. */
  channelOf(bus: number): number {
    if (this.channels[bus] === undefined) {
      let channel = Number(/^can(\d{1,2})$/.exec(this.source.buses[bus]!.name)?.[1] ?? 0) + 1;
      while (this.channels.includes(channel)) channel++;
      this.channels[bus] = channel;
    }
    return this.channels[bus];
  }

  tell(warn: (text: string) => void): void {
    const renamed = this.source.buses.flatMap(({ name }, bus) => {
      const channel = this.channels[bus];
      return channel === undefined || name === `can${channel - 1}` ? [] : `${name} is channel ${channel}`;
    });
    if (renamed.length > 0) warn(`this format has no names for buses: ${renamed.join(', ')}.`);
    this.shortfalls.tell(warn);
  }
}
