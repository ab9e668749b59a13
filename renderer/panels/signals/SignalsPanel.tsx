import { useMemo, useState } from 'react';
import { Empty } from '../../components/Empty';
import { LoadDefinitionsPrompt } from '../../components/LoadDefinitionsPrompt';
import { SearchField } from '../../components/SearchField';
import { useHasDefinitions } from '../../state/definitions';
import { useSeriesList } from '../../state/series';
import { useStatus } from '../../state/status';
import { SignalTree } from './SignalTree';
import { buildTree } from './tree';
import './signals.css';

function NoSignals() {
  const hasDefinitions = useHasDefinitions();
  const hasTimeline = useStatus((status) => status.timeline !== null);
  return hasDefinitions ? (
    <Empty>{hasTimeline ? 'Looking for signals…' : 'Add a link or open a log to see values.'}</Empty>
  ) : (
    <LoadDefinitionsPrompt />
  );
}

export function SignalsPanel() {
  const list = useSeriesList();
  const [search, setSearch] = useState('');
  const tree = useMemo(() => buildTree(list, search), [list, search]);

  return (
    <section className="panel" aria-label="Signals">
      <div className="toolbar">
        <SearchField
          className="grow"
          label="Search signals"

          value={search}
          set={setSearch}
        />
      </div>
      {list.length === 0 && <NoSignals />}
      {list.length > 0 && tree.length === 0 && <Empty>No signal matches. Try fewer words.</Empty>}
      {tree.length > 0 && <SignalTree key={search} tree={tree} openAll={search.trim() !== ''} />}
    </section>
  );
}
