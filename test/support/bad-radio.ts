import { sealLine } from '../../shared/can/line-check';
import { formatSeconds } from '../../shared/text/time';

export function seededRandom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** A frame whose data is its number. */
export const numberedFrame = (number: number) => `123#${number.toString(16).toUpperCase().padStart(8, '0')}`;

/** Line `number` of a sender that sends one each millisecond. */
export const numberedLine = (number: number, sequence = number) =>
  `${sealLine(`(${formatSeconds(1000 * number)}) can0 ${numberedFrame(number)}`, sequence)}\n`;

/**
 * What a bad radio makes of lines: pieces that are cut anywhere. `spoilt` has the places of the lines that it dropped
 * or damaged. The first and last lines are spared, since no gap can show their loss.
 */
export function throughBadRadio(lines: string[], seed: number) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const spoilt = new Set<number>();
  const parts = lines.map((line, place) => {
    const bytes = Buffer.from(line);
    const fate = place < 2 || place >= lines.length - 2 ? Infinity : below(60);
    const at = below(bytes.length - 5);
    if (fate < 5) spoilt.add(place);
    if (fate === 0) return Buffer.alloc(0);
    if (fate === 1) bytes[at] ^= 1 << below(8);
    if (fate === 2) bytes[at] = 0x0a;
    if (fate === 3) return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1)]);
    // Its ending is gone, and what is left looks like a line of a sender that has none.
    if (fate === 4) return Buffer.from(line.replace(/.. \$.*/, ''));
    if (fate === 5) return bytes.subarray(0, -1);
    if (fate === 6) return Buffer.concat([bytes, bytes]);
    return bytes;
  });
  const stream = Buffer.concat(parts);
  const pieces: Buffer[] = [];
  for (let at = 0; at < stream.length;) pieces.push(stream.subarray(at, (at += 1 + below(400))));
  return { pieces, spoilt };
}
