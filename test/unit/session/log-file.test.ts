import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { LogFile } from '../../../electron/session/log-file';
import { scratch } from '../../support/scratch';

it('keeps two small files, with the newest entries', () => {
  const log = new LogFile(scratch('pitwall.log'));
  for (let entry = 0; entry < 1000; entry++) log.write('warning', `entry ${entry} ${'x'.repeat(10_000)}`);
  const names = readdirSync(dirname(log.path));
  expect(names).toEqual(['pitwall.log', 'pitwall.old.log']);
  for (const name of names) expect(statSync(join(dirname(log.path), name)).size).toBeLessThan(530_000);
  expect(readFileSync(log.path, 'utf8')).toContain('entry 999 ');
});

it('writes a repeated text once, as it is', () => {
  const log = new LogFile(scratch('pitwall.log'));
  for (let turn = 0; turn < 3; turn++) log.write('error', '%c 100 %d {text}');
  expect(readFileSync(log.path, 'utf8').match(/\[error\].*/g)).toEqual(['[error] %c 100 %d {text}']);
});
