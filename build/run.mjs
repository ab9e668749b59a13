// The entry of every npm script. It must run on a bare Node 20 before anything is installed: it installs what is
// missing, and hands over to the task on the pinned Node.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const modules = join(root, 'node_modules');
const pinnedNode = join(modules, 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
// Set for an install of our own, whose `prepare` would start another.
const INSTALLING = 'PITWALL_INSTALLING';
const path = [dirname(pinnedNode), join(modules, '.bin'), process.env.PATH].join(delimiter);
const options = /** @type {const} */ ({ cwd: root, stdio: 'inherit', env: { ...process.env, PATH: path } });

function npmInstall(/** @type {string} */ node) {
  const npm = process.env.npm_execpath;
  const words = ['install', '--no-save', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  // A global install from git hands its settings down to this one.
  const env = { ...options.env, [INSTALLING]: '1', npm_config_global: 'false', npm_config_dry_run: 'false' };
  const { status } = spawnSync(npm ? node : 'npm', npm ? [npm, ...words] : words, { ...options, env });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const stamp = join(modules, '.pitwall-installed');
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  // An install on an older Node silently leaves out, or removes, optional packages such as socketcan.
  const wanted = () => `${lock} ${existsSync(join(modules, 'socketcan'))}`;
  if (existsSync(pinnedNode) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted()) return;

  console.error('Installing packages…');
  if (!existsSync(pinnedNode)) npmInstall(process.execPath);
  npmInstall(pinnedNode);
  writeFileSync(stamp, wanted());
}

if (process.env[INSTALLING]) process.exit();
install();
const [task, ...words] = process.argv.slice(2);
const child = spawn(pinnedNode, [join(root, 'build', `${task}.mts`), ...words], options);
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => child.kill(signal));
child.on('exit', (status) => process.exit(status ?? 1));
