import type { DefinitionSource } from '../../../shared/api/status';
import { chooseAndOpen } from '../../state/dialogs';
import { act } from '../../state/failures';
import { useStatus } from '../../state/status';

const ONE_SET = { newest: 'Recording' };
const SEVERAL_SETS = { first: 'Run’s start', 'as-loaded': 'As loaded', newest: 'Run’s end' };

/** For a recording that holds definitions. */
export function SourceSwitch() {
  const stored = useStatus((status) => status.timeline?.stored);
  const hasDisk = useStatus((status) => status.definitions !== null);
  if (!stored) return null;
  const titles = { ...(stored.sets > 1 ? SEVERAL_SETS : ONE_SET), disk: hasDisk ? 'Disk' : 'Disk…' };

  function choose(source: DefinitionSource) {
    if (source === 'disk' && !hasDisk) chooseAndOpen('definitionsFolder');
    else act('decodeWith', { source });
  }

  return (
    <div className="row source-switch" role="group" aria-label="Decode with">
      <span className="muted">From</span>
      {Object.entries(titles).map(([source, title]) => (
        <button key={source} aria-pressed={source === stored.inUse} onClick={() => choose(source as DefinitionSource)}>
          {title}
        </button>
      ))}
    </div>
  );
}
