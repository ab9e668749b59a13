import { join } from 'node:path';
import { version } from '../package.json';

// This file and the bundles both lie one level below the package.
const root = join(__dirname, '..');

export const installation = {
  root,
  worker: join(root, 'dist', 'worker.js'),
  preload: join(root, 'dist', 'preload.js'),
  page: join(root, 'dist', 'renderer'),
  icon: join(root, 'dist', 'renderer', 'icon.png'),
  demoCar: join(root, 'definitions', 'demo'),
  demoWorkspace: join(root, 'definitions', 'demo.workspace.json'),
};

export function describeInstallation(): string {
  const { node, electron } = process.versions as Partial<NodeJS.ProcessVersions>;
  return `Pitwall ${version} on ${electron ? `Electron ${electron}` : `Node ${node}`}, ${process.platform} ${process.arch}`;
}
