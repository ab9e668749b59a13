import { MATH_FOLDER } from '../../../shared/analysis/names';
import type { Bindings, BoundBus } from '../../../shared/catalog/binding';
import type { Catalog } from '../../../shared/catalog/model';
import type { Era } from '../../../shared/codec/frame-decoder';
import type { Indexed, MathChannel } from '../../../shared/workspace/workspace';

export interface Decoding {
  readonly catalog: Catalog;
  readonly earlier: readonly Era[];
  readonly bindings?: Bindings;
  /** A workspace's. */
  readonly math?: readonly MathChannel[];
  readonly indexed?: readonly Indexed[];
  /** Hears of each bus before its first frame is decoded, and may throw. */
  readonly onBus: (bus: BoundBus) => void;
  /** Which series to keep, by their ids. All without it. */
  readonly isWanted?: (id: string) => boolean;
}

export function wantedMath({ math = [], isWanted }: Pick<Decoding, 'math' | 'isWanted'>): MathChannel[] {
  return math.filter(({ name }) => isWanted?.(MATH_FOLDER + name) ?? true);
}
