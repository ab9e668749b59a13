#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import modules, { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';

// better-sqlite3 crashes on older ones.
const OLDEST_NODE = 22;
const RELAUNCHED = 'PITWALL_RELAUNCHED';

const load = createRequire(__filename);

function pinnedNode(): string | undefined {
  try {
    const path = join(
      dirname(load.resolve('node/package.json')),
      'bin',
      process.platform === 'win32' ? 'node.exe' : 'node',
    );
    return existsSync(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

function relaunch(): void {
  const node = process.env[RELAUNCHED] ? undefined : pinnedNode();
  if (!node) {
    console.error(`pitwall: Node ${process.versions.node} is too old, and the pinned one is missing. Use Node 24.`);
    process.exit(1);
  }
  // The channel carries nothing. It closes when this process dies, however that happens.
  const child = spawn(node, [__filename, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [RELAUNCHED]: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => process.exit(status ?? 128 + (signal ? constants.signals[signal] : 0)));
}

function endWithParent(): void {
  const end = (): void => void (process.emit('SIGTERM', 'SIGTERM') || process.exit(1));
  if (!process.connected) process.exit(1);
  process.on('disconnect', end);
  process.channel?.unref();
}

if (parseInt(process.versions.node) < OLDEST_NODE) relaunch();
else {
  if (process.env[RELAUNCHED] && process.send) endWithParent();
  modules.enableCompileCache();
  load('./commands.js');
}
