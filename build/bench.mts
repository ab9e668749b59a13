import { spawnSync } from 'node:child_process';
import { build } from 'vite';
import { buildIfChanged, nodeConfig } from './bundle.mts';

await buildIfChanged();
await build(nodeConfig({ bench: 'test/bench/live-capture.ts' }, '.bench'));
process.exitCode =
  spawnSync(process.execPath, ['.bench/bench.js', ...process.argv.slice(2)], { stdio: 'inherit' }).status ?? 1;
