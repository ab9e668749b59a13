import fc from 'fast-check';
import { expect } from 'vitest';
import { UserError } from '../../shared/errors';
import { MUTATIONS } from './soak';

/** Room for garbage, but not for a size that was taken at its word. */
const MOST_GROWTH_KB = 500_000;

const EDITS = {
  change: (bytes, at, _, byte) => Buffer.from(bytes).fill(byte, at, Math.min(bytes.length, at + 1)),
  drop: (bytes, at, length) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]),
  repeat: (bytes, at, length) => Buffer.concat([bytes.subarray(0, at + length), bytes.subarray(at)]),
  // Where it hits a size or a count, that becomes absurd.
  swell: (bytes, at, length, byte) =>
    Buffer.from(bytes).fill(byte % 2 ? 0xff : '9', at, Math.min(bytes.length, at + (length % 12))),
  cut: (bytes, at) => bytes.subarray(0, at),
};

/** `read` must return, or throw an error that is meant for the user, whatever happens to `original`. */
export async function expectToSurviveMutations(original, read) {
  const edit = fc.tuple(fc.constantFrom(...Object.values(EDITS), EDITS.change), fc.nat(), fc.nat(40), fc.nat(255));
  const mutant = fc
    .array(fc.noBias(edit), { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce(
        (bytes, [apply, at, ...rest]) => apply(bytes, at % (bytes.length + 1), ...rest),
        Buffer.from(original),
      ),
    );
  await read(Buffer.from(original));
  const peakBefore = process.resourceUsage().maxRSS;
  const property = fc.asyncProperty(mutant, async (bytes) => {
    try {
      await read(bytes);
    } catch (error) {
      expect(error, error.stack).toBeInstanceOf(UserError);
    }
  });
  await fc.assert(property, { numRuns: MUTATIONS, endOnFailure: true });
  expect(process.resourceUsage().maxRSS - peakBefore).toBeLessThan(MOST_GROWTH_KB);
}
