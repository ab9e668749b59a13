import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'vite';
import { buildIfChanged, nodeConfig } from './bundle.mts';

const names = readdirSync('test/bench').map((file) => basename(file, '.ts'));
const [wanted, ...words] = process.argv.slice(2);
if (wanted !== undefined && !names.includes(wanted)) {
  console.error(`There is no benchmark ${wanted}. There are ${names.join(', ')}.`);
  process.exit(2);
}

await buildIfChanged();
for (const name of wanted === undefined ? names : [wanted]) {
  await build(nodeConfig({ [name]: `test/bench/${name}.ts` }, '.bench'));
  if (spawnSync(process.execPath, [`.bench/${name}.js`, ...words], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
