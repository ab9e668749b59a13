import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { SLICE_FRAMES } from '../../../electron/recording/writer';
import { pitwall, startPitwall } from '../../support/cli';
import { NO_SOCAT } from '../../support/needs';
import { numberedFeed, readNumbered } from '../../support/numbered-frames';
import { scratch } from '../../support/scratch';
import { startAdapter } from '../../support/slcan-emulator';
import { IS_SOAK } from '../../support/soak';

const [STEP_MS, FRAMES_OF_STEP] = [10, 400];
/** Counted in steps, so that a stall of the whole machine does not count against the recorder. */
const FRAMES_OF_HALF_SECOND = (500 / STEP_MS) * FRAMES_OF_STEP;

/** How many frames are fed before each, given a number below 1000. */
const MOMENTS = {
  recording: (chance) => FRAMES_OF_HALF_SECOND + 40 * (chance + 1),
  sealing: (chance) => SLICE_FRAMES + 4 * chance,
  closing: (chance) => FRAMES_OF_HALF_SECOND + 40 * (chance + 1),
};

const KILLS = fc
  .sample(fc.noBias(fc.tuple(fc.nat(999), fc.nat(120))), IS_SOAK ? 200 : 3)
  .map(([chance, closingMs], index) => ({ moment: Object.keys(MOMENTS)[index % 3], chance, closingMs }));

it.for(KILLS)('keeps all but the last half second when killed while $moment ($chance)', async (kill, { skip }) => {
  skip(...NO_SOCAT);
  const [adapter, path] = [await startAdapter(), scratch('killed.pitwall')];
  const job = startPitwall(['record', adapter.address, '--out', path]);
  onTestFinished(() => (job.child.kill('SIGKILL'), adapter.unplug()));
  await expect.poll(() => job.stderr).toContain('recording');

  const feed = numberedFeed(adapter);
  let fed;
  while ((fed = feed(FRAMES_OF_STEP)) < MOMENTS[kill.moment](kill.chance)) await delay(STEP_MS);
  if (kill.moment === 'closing') {
    job.child.kill('SIGINT');
    await delay(kill.closingMs);
  }
  job.child.kill('SIGKILL');
  await job.status;

  const { frames } = JSON.parse(pitwall(['info', path, '--json']).stdout);
  expect(readNumbered(path)).toMatchObject({ integrity: 'ok', damagedFrames: 0, runs: [[0, frames - 1]] });
  expect(frames).toBeGreaterThanOrEqual(fed - FRAMES_OF_HALF_SECOND);
});
