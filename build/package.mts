import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { build, DIR_TARGET, Platform } from 'electron-builder';
import { buildIfChanged } from './bundle.mts';

const { values } = parseArgs({ options: { dir: { type: 'boolean' }, out: { type: 'string' } } });

/** A deb must name one. */
function homepage(): string {
  const { stdout } = spawnSync('git', ['remote', 'get-url', 'origin'], { encoding: 'utf8' });
  const url = URL.parse(stdout || '');
  return url?.protocol === 'https:' ? url.origin + url.pathname : 'about:blank';
}

await buildIfChanged();
await build({
  targets: Platform.current().createTarget(values.dir ? DIR_TARGET : null),
  publish: 'never',
  config: {
    extends: 'build/electron-builder.yml',
    electronDist: process.env.PITWALL_ELECTRON_DIST,
    extraMetadata: { homepage: homepage() },
    ...(values.out && { directories: { output: values.out } }),
  },
}).catch((error: unknown) => {
  console.error(`${String(error)}\nPackaging downloads Electron and its tools, so it needs the network.`);
  process.exit(1);
});
