import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { resolveTyped } from '../../../electron/session/files';

it('reads a leading ~ as the home folder, and no other', () => {
  expect(['~', '~/logs', '~logs', 'a/~'].map(resolveTyped)).toEqual([
    homedir(),
    join(homedir(), 'logs'),
    resolve('~logs'),
    resolve('a/~'),
  ]);
});
