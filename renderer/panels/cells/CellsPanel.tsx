import type { IDockviewPanelProps } from 'dockview-react';
import { useMemo } from 'react';
import { z } from 'zod/mini';
import { familyOf, familyTest, isFamily } from '../../../shared/analysis/family';
import { findFamilies } from '../../../shared/analysis/find-families';
import { familyOfCells, likelyIndexed } from '../../../shared/analysis/indexed';
import { messageOf } from '../../../shared/errors';
import { simulatedPaths } from '../../../shared/simulate/indexes';
import { lenient } from '../../../shared/workspace/lenient';
import type { Indexed } from '../../../shared/workspace/workspace';
import { Empty } from '../../components/Empty';
import { takingSeries } from '../../components/series-drag';
import { SeriesField } from '../../components/SeriesField';
import { useShownDefinitions } from '../../state/definitions';
import { useKnownSeries } from '../../state/series';
import { useStatus } from '../../state/status';
import { editWorkspace, useWorkspace } from '../../state/workspace';
import { useSettings } from '../use-settings';
import { CellMap } from './CellMap';
import { IndexChoice } from './IndexChoice';
import './cells.css';

/** Without a family, the likeliest. */
const SETTINGS = z.object({ family: lenient(z.string()) });

export function CellsPanel(props: IDockviewPanelProps) {
  const [settings, change] = useSettings(SETTINGS, props);
  const [{ list }, { catalog }] = [useKnownSeries(), useShownDefinitions()];
  const indexed = useWorkspace((workspace) => workspace.indexed);
  const found = useMemo(() => findFamilies(list), [list]);
  const likely = useMemo(() => likelyIndexed(catalog), [catalog]);
  const simulated = useMemo(() => simulatedPaths(catalog.messages), [catalog]);
  const hasRun = useStatus(({ timeline }) => timeline !== null);
  const offered = [...new Set([...indexed, ...likely].map(familyOfCells).concat(found.map(({ pattern }) => pattern)))];
  const family = settings.family ?? found.find(({ unit }) => unit || likely.length === 0)?.pattern;
  const { members, problem } = useMemo(() => {
    try {
      return { members: family && isFamily(family) ? list.filter(familyTest(family)) : [] };
    } catch (error) {
      return { members: [], problem: messageOf(error) };
    }
  }, [family, list]);
  const ids = useMemo(() => members.map(({ id }) => id), [members]);
  const own = indexed.find((entry) => familyOfCells(entry) === family);

  function index(entry: Indexed) {
    const others = indexed.filter(({ series }) => series !== entry.series);
    editWorkspace({ indexed: entry.by.length > 0 ? [...others, entry] : others });
    change({ family: familyOfCells(entry) });
  }
  /** One cell stands for its family. */
  function choose(text: string) {
    const isMeant = (entry: Indexed) => entry.series === text || familyOfCells(entry) === text;
    const [known, guessed] = [indexed.find(isMeant), likely.find(isMeant)];
    if (!known && guessed) return index(guessed);
    const kin = found.some(({ pattern }) => pattern === familyOf(text)) ? familyOf(text) : text;
    change({ family: known ? familyOfCells(known) : kin });
  }

  return (
    <section className="panel cells" aria-label="Cell map" {...takingSeries(choose)}>
      <div className="toolbar">
        <SeriesField
          label="Family"
          placeholder="A family, such as Cell #/Voltage"
          value={family ?? ''}
          families={offered}
          choose={choose}
        />
        {family && (own ?? !isFamily(family)) && <IndexChoice {...(own ?? { series: family, by: [] })} set={index} />}
      </div>
      {!hasRun && family && isFamily(family) && !problem ? (
        <Empty>Add a link or open a log to see these cells.</Empty>
      ) : ids.length > 0 ? (
        <CellMap members={ids} unit={members[0]!.unit} simulated={simulated} />
      ) : family ? (
        <Empty>
          {isFamily(family) && <span className="tag danger">missing</span>}
          {problem ??
            (isFamily(family)
              ? 'No series of this family has come.'
              : 'Choose the signals that say which cell this value is of.')}
        </Empty>
      ) : (
        <Empty>
          Drag one cell’s signal here, or type a family: # is any number, and * any text.
          {offered.slice(0, 4).map((pattern) => (
            <button key={pattern} className="suggestion" onClick={() => choose(pattern)}>
              {pattern}
            </button>
          ))}
        </Empty>
      )}
    </section>
  );
}
