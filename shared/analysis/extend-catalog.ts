import type { Catalog } from '../catalog/model';
import type { Era } from '../codec/frame-decoder';
import type { Analysis } from '../workspace/workspace';
import { withCells } from './indexed';
import { withNamedSignals } from './named-signals';

export type Extensions = Partial<Pick<Analysis, 'indexed' | 'namedSignals'>>;

/** Adds the series that a workspace makes of frames. The result is for decoding, and never for sending. */
export function extendCatalog(catalog: Catalog, { indexed = [], namedSignals }: Extensions): Catalog {
  return withCells(withNamedSignals(catalog, namedSignals), indexed);
}

export function extendEras(eras: readonly Era[], extensions: Extensions): Era[] {
  return eras.map((era) => ({ ...era, catalog: extendCatalog(era.catalog, extensions) }));
}
