import { familyTest } from '../analysis/family';
import { offeredFaults } from '../analysis/fault-signals';
import { findFamilies } from '../analysis/find-families';
import { familyOfCells, likelyIndexed } from '../analysis/indexed';
import type { SeriesInfo } from '../api/results';
import type { Catalog } from '../catalog/model';
import { fillTemplate, indexSignals } from '../catalog/template';
import { groupBy } from '../group-by';
import { declaredSeries, seriesOf } from '../series/series-decoder';
import type { Indexed } from '../workspace/workspace';
import { cellQuantityOf, findCandidates, type Candidates } from './roles';

// Together these keep the probes below what one `readings` request takes.
const MAX_CANDIDATES = 100;
const MAX_FAMILIES = 8;
const MAX_PROBES_OF_FAMILY = 32;
const SAMPLE_INDEXES = [0, 1, 2, 3];

export interface CellFamily {
  readonly pattern: string;
  readonly quantity: 'voltage' | 'temperature';
  /** The family has data if one of these series has. */
  readonly probes: readonly string[];
  /** What the workspace needs, if the cells' message carries its own indexes. */
  readonly indexed?: Indexed;
}

/** What a car's definitions hold that a starter layout could show. */
export interface Survey {
  readonly candidates: Candidates;
  /** The likeliest first. */
  readonly cells: readonly CellFamily[];
  readonly hasFaults: boolean;
  /** The series of which it matters whether they have data. */
  readonly probes: readonly string[];
}

/** A topic with indexes has no series until its frames come. These stand in for them: 4 for one index, 16 for more. */
function sampleSeries({ messages }: Catalog): SeriesInfo[] {
  return messages.flatMap((message) =>
    message.channels.flatMap((channel) => {
      const [first, ...others] = indexSignals(channel.path);
      if (first === undefined) return [];
      const paths = SAMPLE_INDEXES.flatMap((row) =>
        (others.length > 0 ? SAMPLE_INDEXES : [0]).map((column) =>
          fillTemplate(channel.path, (signal) => (signal === first ? row : column)),
        ),
      );
      return paths.flatMap((path) => seriesOf(message, channel, path, false));
    }),
  );
}

function findCells(catalog: Catalog, declared: readonly SeriesInfo[]): CellFamily[] {
  const list = [...declared, ...sampleSeries(catalog)].filter(
    ({ id, unit, shape }) => shape !== 'bands' && /\d/.test(id) && cellQuantityOf(id.replace(/\d+/g, '#'), unit),
  );
  const numbered = [...groupBy(findFamilies(list), ({ pattern, unit }) => cellQuantityOf(pattern, unit)).values()]
    .flatMap((families) => families.slice(0, MAX_FAMILIES))
    .flatMap(({ pattern, unit }) => {
      const quantity = cellQuantityOf(pattern, unit);
      const members = list.filter(familyTest(pattern)).slice(0, MAX_PROBES_OF_FAMILY);
      return quantity ? { pattern, quantity, probes: members.map(({ id }) => id) } : [];
    });
  const units = new Map(declared.map(({ id, unit }) => [id, unit]));
  const withIndexes = likelyIndexed(catalog).flatMap((indexed) => {
    const quantity = cellQuantityOf([indexed.series, ...indexed.by].join(' '), units.get(indexed.series) ?? '');
    return quantity ? { pattern: familyOfCells(indexed), quantity, probes: [indexed.series], indexed } : [];
  });
  // The lowest cell's voltage also comes with a cell's number, but is no map.
  const isOfEveryCell = ({ pattern }: CellFamily): boolean =>
    !/min|max|low|high|avg|mean/i.test(pattern.slice(pattern.indexOf('/')));
  const namesCells = ({ pattern }: CellFamily): number => Number(/cell|therm/i.test(pattern));
  return [...numbered, ...withIndexes.filter(isOfEveryCell).slice(0, MAX_FAMILIES)].sort(
    (a, b) => namesCells(b) - namesCells(a),
  );
}

export function surveyCar(catalog: Catalog): Survey {
  const declared = [...new Map(declaredSeries(catalog).map((info) => [info.id, info])).values()];
  const cells = findCells(catalog, declared);
  // One cell's value does not stand for the battery's.
  const tests = cells.map(({ pattern, indexed }) => familyTest(indexed?.series ?? pattern));
  const candidates = findCandidates(declared.filter((series) => !tests.some((isCell) => isCell(series))));
  const probes = [
    ...Object.values(candidates).flatMap((ofRole) => ofRole.slice(0, MAX_CANDIDATES).map(({ series }) => series.id)),
    ...cells.flatMap((family) => family.probes),
  ];
  const hasFaults = catalog.faults.length > 0 || offeredFaults(catalog).length > 0;
  return { candidates, cells, hasFaults, probes: [...new Set(probes)] };
}
