import type { IDockviewPanelProps } from 'dockview-react';
import { useState } from 'react';
import { Empty } from '../../components/Empty';
import { SearchField } from '../../components/SearchField';
import { useStatus } from '../../state/status';
import { FrameTable } from './FrameTable';
import './frames.css';

export function FramesPanel({ api, params }: IDockviewPanelProps<{ mode?: unknown }>) {
  const mode = params.mode === 'inOrder' ? 'inOrder' : 'byId';
  const [filter, setFilter] = useState('');
  const source = useStatus((status) => status.timeline?.source);

  return (
    <section className="panel" aria-label="Frames">
      <div className="toolbar">
        <button aria-pressed={mode === 'byId'} onClick={() => api.updateParameters({ mode: 'byId' })}>
          By ID
        </button>
        <button aria-pressed={mode === 'inOrder'} onClick={() => api.updateParameters({ mode: 'inOrder' })}>
          In order
        </button>
        <SearchField
          className="grow"
          label="Filter frames"
          placeholder="Filter by ID, range or name: 0A0, 100-1FF, pack"
          value={filter}
          set={setFilter}
        />
      </div>
      {source === undefined ? (
        <Empty>Add a link or open a log to see frames.</Empty>
      ) : (
        <FrameTable key={`${source} ${mode} ${filter}`} mode={mode} filter={filter} />
      )}
    </section>
  );
}
