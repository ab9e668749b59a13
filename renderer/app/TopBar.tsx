import { FolderOpen, LayoutGrid, Moon, OctagonX, Plus, RotateCw, Sun, TriangleAlert } from 'lucide-react';
import { TOOL_TITLES, TOOLS } from '../../shared/api/tools';
import { formatSize, formatTime } from '../components/format';
import { IconButton } from '../components/IconButton';
import { Menu } from '../components/Menu';
import { PANEL_KINDS, PANELS } from '../panels/registry';
import { chooseAndOpen, showDialog } from '../state/dialogs';
import { addPanel, showDefinitions, useDock } from '../state/dock';
import { act } from '../state/failures';
import { savePreference, useTheme } from '../state/preferences';
import { useCatalog, useStatus } from '../state/status';
import { resetLayout } from './layout';
import { LinkChip } from './LinkChip';

const FILE_ITEMS = [
  { label: 'Load definitions folder…', run: () => chooseAndOpen('definitionsFolder') },
  { label: 'Load definitions file…', run: () => chooseAndOpen('definitionsFile') },
  { label: 'Add definitions folder…', run: () => chooseAndOpen('definitionsFolder', { add: true }) },
  { label: 'Add definitions file…', run: () => chooseAndOpen('definitionsFile', { add: true }) },
  { label: 'Open log…', run: () => chooseAndOpen('log') },
  { label: 'Start the demo car', run: () => act('startDemo', {}) },
  ...TOOLS.map((tool, place) => ({
    label: `${TOOL_TITLES[tool]}…`,
    run: () => showDialog({ tool }),
    startsGroup: place === 0,
  })),
];

const PANEL_ITEMS = [
  ...PANEL_KINDS.map((kind) => ({ label: `Add ${PANELS[kind].title}`, run: () => addPanel(kind, PANELS[kind].title) })),
  { label: 'Reset layout', run: resetLayout },
];

function Links() {
  const links = useStatus((status) => status.links);
  const address = useStatus((status) => status.lastAddress);
  return (
    <div className="row links">
      {links.map((link) => (
        <LinkChip key={link.id} link={link} />
      ))}
      <button aria-label="Add link" onClick={() => showDialog('connect')}>
        <Plus />
        Link
      </button>
      {links.length === 0 && address !== null && (
        <button title={address} onClick={() => act('connect', { address })}>
          <RotateCw />
          <span className="clipped address">Reconnect {address}</span>
        </button>
      )}
    </div>
  );
}

function Recording() {
  const recording = useStatus((status) => status.recording);
  if (!recording) return null;
  return (
    <div className="row recording" role="group" aria-label="Recording" title={recording.path}>
      <strong className="danger">{recording.problem ? 'NOT RECORDING' : '● REC'}</strong>{' '}
      <span>{formatTime(recording.duration)}</span> <span className="muted">{formatSize(recording.bytes)}</span>{' '}
      {recording.temporary && <span className="tag">temporary</span>}
    </div>
  );
}

export function TopBar() {
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  const problems = useCatalog(({ catalog }) => catalog.diagnostics.length);
  const docked = useDock((dock) => dock.api !== null);
  return (
    <header className="bar top-bar">
      <Links />
      <Recording />
      {problems > 0 && (
        <button
          className="quiet warning"
          aria-label={`Problems in definitions: ${problems}`}
          title="Problems in definitions"
          onClick={() => showDefinitions('problems')}
        >
          <TriangleAlert />
          {problems}
        </button>
      )}
      <Menu icon={FolderOpen} label="File" items={FILE_ITEMS} />
      {docked && <Menu icon={LayoutGrid} label="Panels" items={PANEL_ITEMS} />}
      <IconButton
        icon={otherTheme === 'dark' ? Moon : Sun}
        label={`Switch to ${otherTheme} theme`}
        onClick={() => savePreference('theme', otherTheme)}
      />
      <button className="stop-all" aria-label="Stop all" aria-keyshortcuts="Escape" onClick={() => act('stopAll', {})}>
        <OctagonX />
        STOP ALL<kbd>Esc</kbd>
      </button>
    </header>
  );
}
