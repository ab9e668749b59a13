import type { SeriesInfo } from '../api/results';
import { familyOf } from './family';
import { groupBy } from '../group-by';
import { byPath } from '../text/path-order';

const FEWEST_CELLS = 4;

export interface Family {
  readonly pattern: string;
  readonly unit: string;
  readonly size: number;
}

/** Going by the name, if there is no unit. */
export function isVoltage(path: string, unit: string): boolean {
  return unit ? /^m?v(olts?)?$/i.test(unit) : /volt[^/]*[/#]*$/i.test(path);
}

function appeal({ pattern, unit, size }: Family): number {
  return size * (isVoltage(pattern, unit) ? 100 : unit ? 10 : 1) * (/cell/i.test(pattern) ? 10 : 1);
}

/** The series that differ only in their numbers. Cell voltages come first. */
export function findFamilies(list: readonly SeriesInfo[]): Family[] {
  const received = list.filter(({ sent }) => !sent);
  const plain = [...groupBy(received, ({ id }) => familyOf(id))]
    .map(([pattern, members]) => ({ pattern, unit: members[0]!.unit, size: members.length }))
    .filter(({ pattern }) => pattern.includes('#'));
  // Two kinds of chip that measure one pack, such as Alpha/#/Volts/# and Beta/#/Volts/#, are one family too.
  const siblings = groupBy(plain, ({ pattern }) => pattern.replace(/(?<=^[^#]*\/)[^/#]+(?=\/[^/]*#)/, '*'));
  const merged = [...siblings].flatMap(([pattern, kin]) =>
    kin.length > 1 && /#.*\/[^/#]+/.test(pattern) && kin.every(({ unit }) => unit === kin[0]!.unit)
      ? { pattern, unit: kin[0]!.unit, size: kin.reduce((sum, { size }) => sum + size, 0) }
      : [],
  );
  return [...merged, ...plain]
    .filter(({ size }) => size >= FEWEST_CELLS)
    .sort((a, b) => appeal(b) - appeal(a) || byPath(a.pattern, b.pattern));
}
