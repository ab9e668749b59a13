import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { withLogs } from '../../electron/logs/open-logs';
import { logWriter } from '../../electron/logs/write-log';
import { BatchBuilder, frameAt } from '../../shared/can/batch';
import { EXCESS_DLC_SHIFT, FD_LENGTHS, Flag } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import { sourceOf } from './log-source';
import { scratch } from './scratch';

export const EPOCH = 1_700_000_000e6;

const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const flag = (value) => fc.constantFrom(0, value);
const address = fc.oneof(
  fc.record({ id: fc.nat(0x7ff), flags: flag(Flag.Sent) }),
  fc.record({ id: fc.nat(0x1fffffff), flags: flag(Flag.Sent).map((sent) => sent | Flag.Extended) }),
);
const content = fc.oneof(
  fc.record({ flags: fc.constant(0), data: fc.nat(8).chain(bytes) }),
  fc.record({ flags: fc.nat(7).map((excess) => excess << EXCESS_DLC_SHIFT), data: bytes(8) }),
  fc.record({ flags: fc.constant(Flag.Remote), data: fc.nat(8).map((length) => new Uint8Array(length)) }),
  fc.record({
    flags: fc.tuple(flag(Flag.BitRateSwitch), flag(Flag.ErrorStateIndicator)).map(([a, b]) => Flag.Fd | a | b),
    data: fc.constantFrom(...FD_LENGTHS).chain(bytes),
  }),
);
const errorFrame = fc.record({
  id: fc.integer({ min: 1, max: 0x3ff }),
  flags: fc.constant(Flag.Error),
  data: bytes(8),
});
const frame = fc.oneof(
  {
    weight: 8,
    arbitrary: fc
      .tuple(address, content)
      .map(([{ id, flags }, { flags: more, data }]) => ({ id, flags: flags | more, data })),
  },
  { weight: 1, arbitrary: errorFrame },
);

/** Of every kind, on three buses, at Unix times that tie and step back. */
export const anyFrames = (size) =>
  fc
    .array(fc.tuple(fc.integer({ min: -2000, max: 50_000 }), fc.nat(2), frame), { minLength: 1, ...size })
    .map((rows) => {
      let time = EPOCH + 10e6;
      return rows.map(([step, bus, { id, flags, data }]) => ({
        time: (time += step % 7 ? step : 0),
        bus: `can${bus}`,
        id,
        flags,
        data,
      }));
    });

/** Returns the warnings. */
export function writeFrames(path, frames, epoch = EPOCH) {
  const [names, batch] = [[...new Set(frames.map(({ bus }) => bus))], new BatchBuilder()];
  for (const { time, bus, id, flags, data } of frames)
    batch.add(time - (epoch ?? 0), names.indexOf(bus), id, flags, data);
  return logWriter(path)(sourceOf([batch.view()], names, epoch));
}

/** Times include the epoch. `lines` has each frame as `seconds bus frame [T]`. */
export function readLog(paths, options = {}) {
  return withLogs([paths].flat(), options, async (source) => {
    const frames = [];
    for await (const batch of source.batches) {
      for (let index = 0; index < batch.count; index++) {
        const { id, flags, data } = frameAt(batch, index);
        frames.push({
          time: (source.epoch ?? 0) + batch.time[index],
          bus: source.buses[batch.bus[index]].name,
          id,
          flags,
          data: data.slice(),
        });
      }
    }
    const lines = frames.map(
      (read) => `${read.time / 1e6} ${read.bus} ${formatFrame(read)}${read.flags & Flag.Sent ? ' T' : ''}`,
    );
    return { ...source, frames, lines };
  });
}

export function saved(content, name = 'log') {
  const path = scratch(name);
  writeFileSync(path, Array.isArray(content) ? `${content.join('\n')}\n` : content);
  return path;
}

/** `content` is bytes, text or lines. Its file's name tells nothing. */
export const readContent = (content, options) => readLog(saved(content), options);

/** Of PER's logger: `[milliseconds, bus, ID, first byte]` each. */
export function perRecords(...records) {
  const file = Buffer.alloc(16 * records.length);
  records.forEach(([time, bus, id, byte], place) => {
    file.writeUInt32LE(time, 16 * place);
    file.writeUInt32LE(bus * 2 ** 31 + (id > 0x7ff ? 2 ** 30 : 0) + id, 16 * place + 4);
    file[16 * place + 8] = byte;
  });
  return file;
}
