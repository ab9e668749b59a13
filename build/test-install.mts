// Installs the command line outside the checkout, from a tarball and from git's HEAD, on the oldest and the pinned Node.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../package.json' with { type: 'json' };

const OLDEST_NODE = 20;
const SCRIPT = `import { createDecoder, encode, readCatalog } from 'pitwall';
import { formatFrame, type Frame } from 'pitwall/core';
const catalog = readCatalog('node_modules/pitwall/definitions/demo');
const frame: Frame = encode(catalog, 'Cooling', { Fan: 40 });
console.log(formatFrame(frame), createDecoder(catalog)(frame)?.message.command?.key);
// @ts-expect-error: it holds only if the types are found
void (() => encode(catalog, 7));
`;

const root = resolve('.');
const folder = mkdtempSync(join(tmpdir(), 'pitwall-install-'));
const systemPath = (process.env.PATH ?? '').split(delimiter).filter((part) => !part.includes('node_modules'));
const systemEnv = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:npm_|INIT_CWD)/.test(name)));

type Place = { cwd: string; env: NodeJS.ProcessEnv };

function run(place: Place, program: string, ...words: string[]): string {
  return execFileSync(program, words, { ...place, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity }).trim();
}

async function checkServing(place: Place): Promise<void> {
  const server = spawn('pitwall', ['serve', '--demo'], { ...place, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  try {
    const address = new URL(String(await Promise.race([once(server.stdout, 'data'), ended])));
    const [, script] = /src="(.+?\.js)"/.exec(await (await fetch(address)).text()) ?? [];
    assert.match(await (await fetch(new URL(script! + address.search, address))).text(), /Try the demo car/);
  } finally {
    server.kill();
  }
  assert.deepEqual(await ended, [0, null]);
}

/** Where npm has left socketcan out, the doctor's cure must bring it. */
function checkModules(place: Place): void {
  const problems = (): { name: string; text: string }[] => {
    const { stdout } = spawnSync('pitwall', ['doctor', '--json'], { ...place, encoding: 'utf8' });
    const { modules } = JSON.parse(stdout) as { modules: { name: string; state: string; text: string }[] };
    return modules.filter(({ state }) => state === 'problem');
  };
  const cure = problems()
    .find(({ name }) => name === 'socketcan')
    ?.text.split('run: ')[1];
  if (cure) console.log(`  socketcan was left out, and the doctor says: ${cure}`);
  if (cure) run(place, 'sh', '-c', cure);
  assert.deepEqual(problems(), []);
}

function checkLibrary(place: Place): void {
  writeFileSync(join(place.cwd, 'script.mts'), SCRIPT);
  run(place, join(root, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'script.mts');
  const frame = run(place, 'pitwall', 'encode', 'node_modules/pitwall/definitions/demo', 'Cooling', 'Fan=40');
  assert.equal(run(place, 'node', 'script.mjs'), `${frame} Cooling`);
}

/** The tarball is installed globally, and git's as a project's dependency. */
async function check(source: string, nodeFolder: string): Promise<void> {
  const [prefix, isGlobal] = [mkdtempSync(join(folder, 'prefix-')), source.endsWith('.tgz')];
  const cwd = join(prefix, isGlobal ? 'lib' : 'project');
  const PATH = [nodeFolder, isGlobal ? join(prefix, 'bin') : join(cwd, 'node_modules/.bin'), ...systemPath].join(
    delimiter,
  );
  const place = { cwd, env: { ...systemEnv, PATH, PITWALL_RECORDINGS: join(prefix, 'runs') } };
  mkdirSync(cwd);
  console.log(`${source} on Node ${run(place, 'node', '--version')}`);
  run(place, 'npm', 'install', ...(isGlobal ? ['--global', '--prefix', prefix] : ['--prefix', cwd]), source);

  assert.equal(run(place, 'pitwall', '--version'), manifest.version);
  const demo = 'node_modules/pitwall/definitions/demo';
  run(place, 'pitwall', 'record', `sim:${demo}`, '--defs', demo, '--seconds', '1', '--out', 'run.pitwall');
  assert.match(run(place, 'pitwall', 'decode', 'run.pitwall', '--format', 'jsonl'), /Pack\/Voltage":\d/);
  await checkServing(place);
  checkModules(place);
  checkLibrary(place);
  console.log('  It records, decodes, serves and can be imported.');
}

try {
  run({ cwd: root, env: process.env }, 'npm', 'pack', '--pack-destination', folder);
  run({ cwd: folder, env: systemEnv }, 'npm', 'install', '--prefix', join(folder, 'old'), `node@${OLDEST_NODE}`);
  const sources = [join(folder, `pitwall-${manifest.version}.tgz`), `git+${pathToFileURL(root).href}`];
  for (const source of sources)
    for (const nodeFolder of [join(folder, 'old/node_modules/node/bin'), dirname(process.execPath)])
      await check(source, nodeFolder);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
