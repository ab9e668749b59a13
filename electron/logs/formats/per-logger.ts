import { open } from 'node:fs/promises';
import type { FrameBatch } from '../../../shared/can/batch';
import { MAX_CLASSIC_LENGTH } from '../../../shared/can/frame';
import {
  isPerRecord,
  PER_BUSES,
  PER_DATA_AT,
  PER_RECORD_BYTES as RECORD_BYTES,
  perBusOf,
  perFlagsOf,
  perIdOf,
} from '../../../shared/can/per-record';
import type { LogReader } from '../log-format';
import { ByteQueue, readRecords } from '../reading/byte-queue';
import type { Collector } from '../reading/collector';
import { isGzip } from '../reading/inflation';
import { fromWallClock } from '../reading/local-time';

const RECORDS_TO_RECOGNISE = 256;
/** A file covers a minute. */
const LONGEST_STEP_MS = 120_000;

function isRecord(bytes: Buffer, at: number): boolean {
  return isPerRecord(bytes.readUInt32LE(at), bytes.readInt32LE(at + 4));
}

/** The local time in `log-2026-05-14--09-30-00.log`. */
function timeInName(title: string, out: Collector): number | null {
  const [year, month, day, hour, minute, second] =
    /log-(\d{4})-(\d\d)-(\d\d)--(\d\d)-(\d\d)-(\d\d)[^/\\]*$/.exec(title)?.slice(1).map(Number) ?? [];
  return year ? fromWallClock([year, month!, day!, hour!, minute!, second!], 0, out) : null;
}

function isInFile(time: number, firstTime: number): boolean {
  return time > firstTime && time < firstTime + LONGEST_STEP_MS * 1000;
}

async function lastTimeOf(batches: AsyncIterable<FrameBatch>, firstTime: number): Promise<number> {
  let last = firstTime;
  for await (const { time, count } of batches)
    last = time.subarray(0, count).findLast((own) => isInFile(own, firstTime)) ?? last;
  return last;
}

/** The time of one of a file's last frames, or else `firstTime`. Only a packed file is read through, by its `batches`. */
export async function lastPerTime(
  path: string,
  size: number,
  firstTime: number,
  batches: AsyncIterable<FrameBatch>,
): Promise<number> {
  const file = await open(path);
  try {
    const bytes = Buffer.alloc(RECORDS_TO_RECOGNISE * RECORD_BYTES);
    await file.read(bytes, 0, RECORD_BYTES, 0);
    if (isGzip(bytes)) return await lastTimeOf(batches, firstTime);
    const from = Math.max(0, size - (size % RECORD_BYTES) - bytes.length);
    const { bytesRead } = await file.read(bytes, 0, bytes.length, from);
    for (let at = bytesRead - (bytesRead % RECORD_BYTES) - RECORD_BYTES; at >= 0; at -= RECORD_BYTES) {
      const time = bytes.readUInt32LE(at) * 1000;
      if (isRecord(bytes, at) && isInFile(time, firstTime)) return time;
    }
    return firstTime;
  } finally {
    await file.close();
  }
}

/** It has no signature, so it is known by records that make sense, at times that lie close. */
export const perLoggerReader: LogReader = {
  name: 'per',
  isText: false,

  recognises(head) {
    const places = Array.from(
      { length: Math.min(RECORDS_TO_RECOGNISE, Math.floor(head.length / RECORD_BYTES)) },
      (_, record) => record * RECORD_BYTES,
    );
    const used = places.filter((at) => head.subarray(at, at + RECORD_BYTES).some(Boolean));
    const sound = used.filter(
      (at, place) =>
        isRecord(head, at) &&
        Math.abs(head.readUInt32LE(at) - head.readUInt32LE(used[place - 1] ?? at)) < LONGEST_STEP_MS,
    );
    // Text has no control characters, and can have lines of 16 bytes.
    return (
      used.length > 0 &&
      sound.length >= 0.8 * used.length &&
      head.subarray(0, used.length * RECORD_BYTES).some((byte) => byte < 9)
    );
  },

  read({ bytes, title }, out) {
    const named = timeInName(title, out);
    const read = (record: Buffer, at: number): string | undefined => {
      if (!isRecord(record, at)) return 'it is no record of a frame';
      const [time, word] = [record.readUInt32LE(at) * 1000, record.readInt32LE(at + 4)];
      if (out.origin === undefined) out.origin = named === null ? null : named - time;
      return out.add(
        time,
        out.bus(PER_BUSES[perBusOf(word)]!),
        perIdOf(word),
        perFlagsOf(word),
        record,
        MAX_CLASSIC_LENGTH,
        at + PER_DATA_AT,
      );
    };
    return readRecords(
      new ByteQueue(bytes),
      { headerBytes: RECORD_BYTES, size: () => RECORD_BYTES, read },
      out.skipBytes,
    );
  },
};
