import { createGunzip } from 'node:zlib';
import { messageOf, UserError } from '../../../shared/errors';

/** Real logs shrink 3 to 50 times. Deflate itself stops at about 1,000. */
const MOST_RATIO = 400;
const ALWAYS_ALLOWED_BYTES = 32 * 2 ** 20;
/** Bounds what one step can inflate to. */
const STEP_BYTES = 16 * 1024;

export function checkInflation(title: string, packed: number, inflated: number): void {
  if (inflated <= ALWAYS_ALLOWED_BYTES || inflated <= MOST_RATIO * packed) return;
  throw new UserError(
    `${title} inflates to over ${MOST_RATIO} times its size, which no real log does. It was not read further.`,
  );
}

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Gives all that can be inflated. `onDamage` hears at about which packed byte that ended early, and why. */
export async function* gunzip(
  packed: AsyncIterable<Buffer>,
  title: string,
  onDamage: (position: number, why: string) => void,
): AsyncGenerator<Buffer> {
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  const parts: Buffer[] = [];
  let failure: string | undefined;
  const closed = new Promise((resolve) => stream.on('close', resolve));
  stream.on('data', (part: Buffer) => parts.push(part)).on('error', (error) => (failure = messageOf(error)));
  let [read, inflated] = [0, 0];
  function* drain(): Generator<Buffer> {
    inflated += parts.reduce((sum, { length }) => sum + length, 0);
    checkInflation(title, read, inflated);
    yield* parts.splice(0);
  }
  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length && !stream.destroyed; at += STEP_BYTES) {
        const step = chunk.subarray(at, at + STEP_BYTES);
        read += step.length;
        await new Promise((resolve) => {
          // A stream that fails never calls back.
          stream.once('close', resolve).write(step, () => resolve(stream.off('close', resolve)));
        });
        yield* drain();
      }
      if (stream.destroyed) break;
    }
    stream.end();
    await closed;
    yield* drain();
    if (failure) onDamage(stream.bytesWritten, failure);
  } finally {
    stream.destroy();
  }
}
