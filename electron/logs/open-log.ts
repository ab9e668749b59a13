import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { UserError } from '../../shared/errors';
import { detectUtf16 } from '../../shared/text/encoding';
import { fileError, withFile } from '../file-errors';
import { isRecording } from '../recording/format';
import { LOG_FORMATS } from './formats';
import { peek, type LogFormat, type LogSource } from './log-format';
import { openRecordingSource } from './recording-source';

export const NOT_A_LOG = 'is not a Pitwall recording or a candump log';

const UTF8_BOM = Buffer.of(0xef, 0xbb, 0xbf);
const CHUNK_BYTES = 256 * 1024;
const MOST_BYTES_TO_RECOGNISE = 64 * 1024;

async function* chunksOf(stream: Readable, title: string): AsyncGenerator<Buffer> {
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch (error) {
    throw fileError('read', title, error);
  }
}

/** Turns UTF-16 into UTF-8, and drops a byte-order mark. Anything else passes as it is. */
async function* asUtf8(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [first, chunks] = await peek(input);
  const utf16 = first && detectUtf16(first);
  const decoder = utf16 && new TextDecoder(utf16);
  for await (const chunk of chunks) {
    if (decoder) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    else yield chunk === first && chunk.subarray(0, 3).equals(UTF8_BOM) ? chunk.subarray(3) : chunk;
  }
}

/** Reads no further than it must, since a pipe may be live. */
async function recognise(chunks: AsyncGenerator<Buffer>, title: string): Promise<[LogFormat, AsyncIterable<Buffer>]> {
  let head = Buffer.alloc(0);
  async function* fromStart(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  while (head.length < MOST_BYTES_TO_RECOGNISE) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
    const format = LOG_FORMATS.find((candidate) => candidate.recognises(head));
    if (format) return [format, fromStart()];
  }
  if (head.length === 0) throw new UserError(`${title} is empty.`);
  throw new UserError(`${title} ${NOT_A_LOG}, whose lines look like (1700000000.000000) can0 123#AABB.`);
}

/** Opens a recording or a log, told apart by content. `-` is standard input. */
export async function openLog(path: string): Promise<LogSource> {
  const isFile = path !== '-' && withFile('read', path, () => statSync(path).isFile());
  if (isFile && isRecording(path)) return openRecordingSource(path);

  const title = path === '-' ? 'Standard input' : path;
  const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    const [format, bytes] = await recognise(asUtf8(chunksOf(stream, title)), title);
    return { ...(await format.read(bytes, title)), format: format.name, close: () => stream.destroy() };
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

/** Opens a log for the time that `use` takes. */
export async function withLog<Result>(path: string, use: (source: LogSource) => Promise<Result>): Promise<Result> {
  const source = await openLog(path);
  try {
    return await use(source);
  } finally {
    source.close();
  }
}
