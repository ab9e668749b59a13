import { join } from 'node:path';

// This file and the bundles both lie one level below the package.
const root = join(__dirname, '..');

export const installation = {
  worker: join(root, 'dist', 'worker.js'),
  preload: join(root, 'dist', 'preload.js'),
  page: join(root, 'dist', 'renderer'),
  demoCar: join(root, 'definitions', 'demo'),
  demoWorkspace: join(root, 'definitions', 'demo.workspace.json'),
};
