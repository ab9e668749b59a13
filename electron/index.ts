// What a team's scripts import as `pitwall`: the pure core, and a way to fill it from disk.
import type { Catalog } from '../shared/catalog/model';
import { loadDefinitions } from './definitions/load';

export * from '../shared/core';

/** Reads files and folders of any dialect. It throws if not one message can be read; lesser problems are in `diagnostics`. */
export function readCatalog(...paths: string[]): Catalog {
  return loadDefinitions(...paths).catalog;
}
