import { familyOf } from './family';
import { groupBy } from '../group-by';
import { splitAtBus } from '../series/series-id';
import { byPath } from '../text/path-order';

const MOST_CELLS = 4096;

export interface Cell {
  readonly id: string;
  /** What tells it from the others. */
  readonly name: string;
}

export interface CellGrid {
  /** Also those that the numbering implies, but that have never come. */
  readonly cells: readonly Cell[];
  /** Unless the cells are a plain list. */
  readonly table?: {
    readonly columns: readonly number[];
    readonly rows: readonly { readonly name: string; readonly cells: readonly (Cell | undefined)[] }[];
  };
}

const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));

/** From the lowest to the highest in even steps, spelled as wide as they are. Nothing if that is too many. */
function progression(spellings: readonly string[]): string[] | undefined {
  const numbers = [...new Set(spellings)].map(Number).sort((a, b) => a - b);
  const step = numbers.reduce((common, number) => divisor(number - numbers[0]!, common), 0) || 1;
  const [length, width] = [
    (numbers.at(-1)! - numbers[0]!) / step + 1,
    Math.min(...spellings.map((text) => text.length)),
  ];
  if (!(length <= MOST_CELLS)) return undefined;
  return Array.from({ length }, (_, index) => String(numbers[0]! + index * step).padStart(width, '0'));
}

const partsOf = (id: string): string[] => id.split(/(\d+)/);

/** The places, among their parts, of the numbers in which these differ. */
function varyingParts(ids: readonly string[]): number[] {
  const all = ids.map(partsOf);
  return all[0]!.flatMap((part, place) => (all.some((other) => other[place] !== part) ? place : []));
}

function withGapsFilled(ids: readonly string[]): string[] {
  const all = ids.map(partsOf);
  let filled = [all[0]!];
  for (const place of varyingParts(ids)) {
    const numbers = progression(all.map((parts) => parts[place]!));
    if (!numbers || filled.length * numbers.length > MOST_CELLS) return [...ids];
    filled = filled.flatMap((parts) =>
      numbers.map((number) => parts.map((part, at) => (at === place ? number : part))),
    );
  }
  return [...new Set([...ids, ...filled.map((parts) => parts.join(''))])];
}

/** Of each path, the levels that not all share. */
function distinctions(paths: readonly string[]): string[] {
  const all = paths.map((path) => path.split('/'));
  const isShared = all[0]!.map((level, depth) => all.every((other) => other[depth] === level));
  return all.map((levels) => levels.filter((_, depth) => !isShared[depth]).join('/') || levels.at(-1)!);
}

/** Of each name, the words and numbers between those that all begin and end with. */
export function briefNames(names: readonly string[]): string[] {
  const all = names.map((name): string[] => name.match(/\d+|\p{L}+|[^]/gu) ?? []);
  const shortest = Math.min(...all.map(({ length }) => length));
  const isShared = (place: number): boolean => all.every((words) => words.at(place) === all[0]!.at(place));
  let [start, end] = [0, 0];
  if (all.length < 2) return [...names];
  while (start < shortest - 1 && isShared(start)) start++;
  while (start + end < shortest - 1 && isShared(-1 - end)) end++;
  return all.map((words) => words.slice(start, words.length - end).join(''));
}

/**
 * The last number that varies gives the column, and the rest of the path the row. While all members are among the
 * `simulated` series, those rules describe the battery, and no cell outside them is expected.
 */
export function cellGrid(members: readonly string[], simulated?: ReadonlySet<string>): CellGrid {
  if (members.length === 0) return { cells: [] };
  const isSimulated = (id: string): boolean => simulated?.has(splitAtBus(id)?.plainId ?? id) === true;
  const isExpected = members.every(isSimulated) ? isSimulated : () => true;
  const kinds = [...groupBy(members.slice(0, MOST_CELLS), familyOf).values()].map(withGapsFilled);
  const placed = kinds
    .flatMap((ids) => {
      const place = varyingParts(ids).at(-1) ?? partsOf(ids[0]!).length - 2;
      return ids.filter(isExpected).map((id) => {
        const row = partsOf(id).map((part, at) => (at === place ? '' : part));
        return { id, row: row.join(''), column: Number(partsOf(id)[place]) };
      });
    })
    .sort((a, b) => byPath(a.id, b.id))
    .slice(0, MOST_CELLS);
  const names = distinctions(placed.map(({ id }) => id));
  const cells = placed.map((cell, index) => ({ ...cell, name: names[index]! }));
  const rows = groupBy(cells, ({ row }) => row);
  const columns = [...new Set(cells.map(({ column }) => column))].sort((a, b) => a - b);
  const isTable = rows.size > 1 && columns.length > 1 && rows.size * columns.length <= MOST_CELLS;
  if (!isTable || columns.includes(NaN)) return { cells };
  const rowNames = distinctions([...rows.keys()]);
  const tableRows = [...rows.values()].map((inRow, index) => {
    const byColumn = new Map(inRow.map((cell) => [cell.column, cell]));
    return { name: rowNames[index]!, cells: columns.map((column) => byColumn.get(column)) };
  });
  return { cells, table: { columns, rows: tableRows } };
}
