import type { IDockviewPanelProps } from 'dockview-react';
import { useMemo, useState } from 'react';
import { z } from 'zod/mini';
import { lenient } from '../../../shared/workspace/lenient';
import { Empty } from '../../components/Empty';
import { LoadDefinitionsPrompt } from '../../components/LoadDefinitionsPrompt';
import { SearchField } from '../../components/SearchField';
import { useHasDefinitions, useShownDefinitions } from '../../state/definitions';
import { useSeriesList } from '../../state/series';
import { useStatus } from '../../state/status';
import { useSettings } from '../use-settings';
import { SignalTree } from './SignalTree';
import { buildTree } from './tree';
import './signals.css';

const SIGNALS_SETTINGS = z.object({ onlyWithData: lenient(z.boolean()) });
/** With more channels than this, the folders start closed. */
const MAX_CHANNELS_OF_SMALL_CAR = 100;

/** By the definitions, and not by the series so far, so that the tree does not close while cells arrive. */
function useIsLargeCar(): boolean {
  const { messages } = useShownDefinitions().catalog;
  return messages.reduce((count, { channels }) => count + channels.length, 0) > MAX_CHANNELS_OF_SMALL_CAR;
}

interface ListProps {
  search: string;
  onlyWithData: boolean;
  showAll: () => void;
}

function SignalList({ search, onlyWithData, showAll }: ListProps) {
  const list = useSeriesList(onlyWithData);
  const tree = useMemo(() => buildTree(list, search), [list, search]);
  const isLargeCar = useIsLargeCar();
  const hasDefinitions = useHasDefinitions();
  const hasTimeline = useStatus((status) => status.timeline !== null);

  if (tree.length > 0)
    return <SignalTree key={search} tree={tree} isSearched={search.trim() !== ''} isLargeCar={isLargeCar} />;
  if (list.length === 0 && !hasDefinitions) return <LoadDefinitionsPrompt />;
  if (onlyWithData) {
    return (
      <Empty>
        {list.length === 0 ? 'No signal has data yet.' : 'No signal with data matches.'}
        <button onClick={showAll}>Show all signals</button>
      </Empty>
    );
  }
  if (list.length > 0) return <Empty>No signal matches. Try fewer words.</Empty>;
  return <Empty>{hasTimeline ? 'Looking for signals…' : 'Add a link or open a log to see values.'}</Empty>;
}

export function SignalsPanel(props: IDockviewPanelProps) {
  const [{ onlyWithData = false }, change] = useSettings(SIGNALS_SETTINGS, props);
  const [search, setSearch] = useState('');
  const setOnlyWithData = (only: boolean) => change({ onlyWithData: only || undefined });

  return (
    <section className="panel" aria-label="Signals">
      <div className="toolbar">
        <SearchField className="grow" label="Search signals" placeholder="Search" value={search} set={setSearch} />
        <button
          title="Show only the signals of which this run has a value"
          aria-pressed={onlyWithData}
          onClick={() => setOnlyWithData(!onlyWithData)}
        >
          With data
        </button>
      </div>
      <SignalList key={String(onlyWithData)} {...{ search, onlyWithData }} showAll={() => setOnlyWithData(false)} />
    </section>
  );
}
