import { spawnSync } from 'node:child_process';
import { buildIfChanged } from './bundle.mts';
import { playwrightCommand } from './playwright.mts';

await buildIfChanged();
const [program, ...words] = playwrightCommand().words;
const env = { ...process.env, PITWALL_SCREENSHOTS: '1' };
process.exitCode =
  spawnSync(program, words, { stdio: 'inherit', env, shell: process.platform === 'win32' }).status ?? 1;
