import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildIfChanged } from './bundle.mts';
import { takeOutcomes, type Outcome } from './outcomes.mts';
import { playwrightCommand } from './playwright.mts';
import { ensureSystemPackages } from './system-packages.mts';

const outcomesFile = join(tmpdir(), `pitwall-outcomes-${process.pid}.jsonl`);

/** A test runner counts as its tests. Any other step, or a runner that fails outside its tests, counts as one. */
function step(name: string, [program, ...words]: [string, ...string[]]): Outcome[] {
  console.log(`\n== ${name}`);
  const env = { ...process.env, PITWALL_OUTCOMES: outcomesFile };
  const { status } = spawnSync(program, words, { stdio: 'inherit', env, shell: process.platform === 'win32' });
  const tests = takeOutcomes(outcomesFile);
  if (status === 0) return tests.length > 0 ? tests : [{ name, state: 'passed' }];
  return tests.some(({ state }) => state === 'failed') ? tests : [...tests, { name, state: 'failed' }];
}

function endToEnd(): Outcome[] {
  const { words, electron } = playwrightCommand();
  if (!electron && process.env.PITWALL_ELECTRON) {
    return [{ name: 'End-to-end tests', state: 'failed', reason: 'PITWALL_ELECTRON is missing, or has no display' }];
  }
  const name = `End-to-end tests, in ${electron ? 'Electron' : 'Chromium, since Electron cannot be had'}`;
  return step(name, words);
}

ensureSystemPackages();
await buildIfChanged();
const outcomes = [
  ...step('ESLint', ['eslint', '.', '--max-warnings=0']),
  ...step('Prettier', ['prettier', '--check', '.']),
  ...step('Types', ['tsc']),
  ...step('Unused code', ['knip', '--no-progress']),
  ...step('Import cycles', ['knip', '--no-progress', '--cycles']),
  ...step('Unit and integration tests', ['vitest', 'run']),
  ...endToEnd(),
];

console.log();
for (const { name, state, reason } of outcomes) {
  if (state !== 'passed') console.log(`${state}: ${name}${reason ? ` (${reason})` : ''}`);
}
const count = (wanted: Outcome['state']): number => outcomes.filter(({ state }) => state === wanted).length;
const hasForbiddenSkips = process.env.PITWALL_NO_SKIPS === '1' && count('skipped') > 0;
if (hasForbiddenSkips) console.log('With PITWALL_NO_SKIPS=1, a skip is a failure.');
console.log(`${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`);
process.exitCode = count('failed') > 0 || hasForbiddenSkips ? 1 : 0;
