import { buildIfChanged } from './bundle.mts';

await buildIfChanged();
