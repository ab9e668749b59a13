import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';

export const CLI = resolve('dist/cli.js');
export const CAR = resolve('test/fixtures/car.json');

export function pitwall(words: string[], input?: string) {
  return spawnSync(process.execPath, [CLI, ...words], { encoding: 'utf8', input });
}

export function startPitwall(words: string[], { node = process.execPath, env = process.env } = {}) {
  const child = spawn(node, [CLI, ...words], { env, detached: true });
  const job = { child, stdout: '', stderr: '', status: once(child, 'close').then(([status]) => status) };
  child.stdout.on('data', (text) => (job.stdout += text));
  child.stderr.on('data', (text) => (job.stderr += text));
  return job;
}

/** The frames of a candump log, without time and bus. */
export function framesOf(log: string) {
  return log
    .trim()
    .split('\n')
    .map((line) => line.split(/ +/).slice(2).join(' '));
}
