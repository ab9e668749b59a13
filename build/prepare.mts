// npm runs this before it packs the package, or installs it from git.
import { writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';
import { buildIfChanged, LIBRARY } from './bundle.mts';

await buildIfChanged();
const entries = Object.values(LIBRARY).map((filePath) => ({
  filePath,
  output: { noBanner: true, exportReferencedTypes: false },
}));
const declarations = generateDtsBundle(entries, { preferredConfigPath: 'tsconfig.json' });
Object.keys(LIBRARY).forEach((name, place) => writeFileSync(`dist/library/${name}.d.ts`, declarations[place]!));
