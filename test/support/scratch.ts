import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A path in an empty folder that lasts as long as the test. */
export function scratch(name = '') {
  const folder = mkdtempSync(join(tmpdir(), 'pitwall-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}
