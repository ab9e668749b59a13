import { setImmediate } from 'node:timers/promises';
import type { FrameBatch } from '../../shared/can/batch';
import { plural } from '../../shared/text/plural';
import { RecordingReader } from '../recording/reader';
import type { LogSource, ReadOptions } from './log-format';

export function openRecordingSource(path: string, { range, onProgress }: ReadOptions, warning?: string): LogSource {
  const reader = new RecordingReader(path);
  const events = [...reader.events];
  const warnings = warning ? [warning] : [];

  async function* read(): AsyncGenerator<FrameBatch> {
    for (const slice of reader.slices) {
      if (range && (slice.highestTime < range.from || slice.lowestTime > range.to)) continue;
      onProgress?.(slice.firstRow / reader.rowCount);
      yield reader.read(slice);
      // SQLite never waits, so nothing else would let a signal in.
      await setImmediate();
    }
    if (reader.damage) warnings.push(`${path}: ${reader.damage}`);
    const count = reader.damagedFrames;
    if (count === 0) return;
    const text = `${plural(count, 'frame')} could not be read, because the file is damaged.`;
    events.push({ time: reader.span?.end ?? 0, kind: 'lost', bus: null, count, text });
    warnings.push(`${path}: ${text}`);
  }

  return {
    format: 'pitwall',
    epoch: reader.epoch,
    buses: reader.buses,
    definitions: reader.definitionSets(),
    annotations: reader.annotations(),
    events,
    warnings,
    batches: read(),
    close: () => reader.close(),
  };
}
