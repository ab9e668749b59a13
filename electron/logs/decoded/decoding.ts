import { mathSeries } from '../../../shared/analysis/math-series';
import type { Extensions } from '../../../shared/analysis/extend-catalog';
import { MATH_FOLDER } from '../../../shared/analysis/names';
import type { SeriesInfo } from '../../../shared/api/results';
import type { Bindings, BoundBus } from '../../../shared/catalog/binding';
import type { Catalog } from '../../../shared/catalog/model';
import type { Era } from '../../../shared/codec/frame-decoder';
import { declaredSeries } from '../../../shared/series/series-decoder';
import type { MathChannel } from '../../../shared/workspace/workspace';

export interface Decoding extends Extensions {
  readonly catalog: Catalog;
  readonly earlier: readonly Era[];
  readonly bindings?: Bindings;
  /** A workspace's. */
  readonly math?: readonly MathChannel[];
  /** Hears of each bus before its first frame is decoded, and may throw. */
  readonly onBus: (bus: BoundBus) => void;
  /** Which series to keep, by their ids. All without it. */
  readonly isWanted?: (id: string) => boolean;
  /** The ids of the series that were chosen one by one. In a table each has a column, also if it has no values. */
  readonly chosen?: readonly string[];
}

/** The series that are known before any frame is read. */
export function definedSeries({ catalog, math = [] }: Pick<Decoding, 'catalog' | 'math'>): SeriesInfo[] {
  return [...declaredSeries(catalog), ...math.map(mathSeries)];
}

export function wantedMath({ math = [], isWanted }: Pick<Decoding, 'math' | 'isWanted'>): MathChannel[] {
  return math.filter(({ name }) => isWanted?.(MATH_FOLDER + name) ?? true);
}
