import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { version } from '../../package.json';
import { CLI, pitwall } from '../support/cli';
import { NO_SCRIPT } from '../support/needs';
import { scratch } from '../support/scratch';

const ESCAPE = '\x1b';
const inTerminal = (words) => ['-qec', `stty cols 100; exec "${process.execPath}" "${CLI}" ${words}`, '/dev/null'];
const env = { PATH: process.env.PATH, TERM: 'xterm' };

it('tells its version', () => {
  expect(pitwall(['--version']).stdout).toBe(`${version}\n`);
});

it('uses colour on a terminal, but not with NO_COLOR or in a pipe', ({ skip }) => {
  skip(...NO_SCRIPT);
  const screen = (more) =>
    spawnSync('script', inTerminal('info no-such.log'), { env: { ...env, ...more }, encoding: 'utf8' }).stdout;
  expect(screen({})).toContain(`${ESCAPE}[31mpitwall:`);
  expect(screen({ NO_COLOR: '1' })).toMatch(/^pitwall: .*no-such\.log/);
  expect(pitwall(['info', 'no-such.log']).stderr).toMatch(/^pitwall: /);
});

it.for([
  ['simulate definitions/demo --seconds 2000000 >', /░ \d+ %/],
  ['record sim:definitions/demo --out', /0:0\d +[1-9][\d,]* frames\/s received, .*B recorded, 0 lost/],
])('shows the progress of %s on a terminal, and clears it at Ctrl-C', async ([words, progress], { skip }) => {
  skip(...NO_SCRIPT);
  const terminal = spawn('script', inTerminal(`${words} ${scratch('run.pitwall')}`), { env });
  const ended = once(terminal, 'close');
  let screen = '';
  terminal.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
  await expect
    .poll(() => screen)
    .toMatch(progress)
    .finally(() => terminal.stdin.write('\x03'));
  await ended;
  expect(screen).toContain(`${ESCAPE}[2K`);
  expect(screen.split(`${ESCAPE}[2K`).at(-1)).not.toMatch(progress);
});

it('shows no progress in a pipe', () => {
  const { stderr } = pitwall(['record', 'sim:definitions/demo', '--seconds', '1.5', '--out', scratch('run.pitwall')]);
  expect(stderr).toMatch(/^recording .*\n[\d,]+ frames saved in .*\n$/);
});
