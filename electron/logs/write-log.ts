import { createWriteStream, renameSync, rmSync } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UserError } from '../../shared/errors';
import { fileError } from '../file-errors';
import { EXTENSION } from '../recording/format';
import { removeLogs } from '../recording/recovery';
import { RecordingWriter } from '../recording/writer';
import { LOG_FORMATS } from './formats';
import type { LogSource } from './log-format';

/** The file gets its name only when it is whole, so a failed or cancelled job leaves nothing half written. */
async function writeWhole(path: string, write: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = `${path}.${process.pid}.part`;
  const discard = (): void => {
    rmSync(temporary, { force: true });
    removeLogs(temporary);
  };
  process.once('exit', discard);
  try {
    await write(temporary);
    removeLogs(path);
    renameSync(temporary, path);
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    process.off('exit', discard);
    discard();
  }
}

export function writeChunks(path: string, chunks: AsyncIterable<string | Uint8Array>): Promise<void> {
  return writeWhole(path, (temporary) => pipeline(chunks, createWriteStream(temporary)));
}

async function writeRecording(source: LogSource, path: string): Promise<void> {
  const writer = new RecordingWriter(path, source.epoch);
  try {
    for (const { files, firstRow } of source.definitions) writer.addDefinitions(files, firstRow);
    for await (const batch of source.batches) writer.appendUncommitted(batch);
    writer.setBuses(source.buses);
    for (const event of source.events) writer.addEvent(event);
  } finally {
    writer.close();
  }
}

/** The extension of `path` picks the format. */
export function logWriter(path: string): (source: LogSource) => Promise<void> {
  const extension = extname(path).toLowerCase();
  if (extension === EXTENSION) return (source) => writeWhole(path, (temporary) => writeRecording(source, temporary));
  const format = LOG_FORMATS.find((candidate) => candidate.extension === extension);
  if (format) return (source) => writeChunks(path, format.write(source));
  const known = LOG_FORMATS.map(({ name, extension }) => `${extension} for ${name}`).join(', ');
  throw new UserError(`The name ${path} tells no format. End it in ${EXTENSION} for a recording, or ${known}.`);
}
