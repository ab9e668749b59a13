import { resolve } from 'node:path';
import { loadCatalog } from '../../shared/dialects/load-catalog';

export const CAR = resolve('test/fixtures/commands.json');

export const catalogOf = (...messages) =>
  loadCatalog([{ path: 'car.json', content: Buffer.from(JSON.stringify(messages)) }]);
