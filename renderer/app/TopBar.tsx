import { FolderOpen, LayoutGrid, Moon, OctagonX, Plus, RotateCw, Sun, TriangleAlert } from 'lucide-react';
import { DEFINITION_TOOLS, LOG_TOOLS, TOOL_TITLES, type Tool } from '../../shared/api/tools';
import { formatSize } from '../../shared/text/size';
import { formatTime } from '../components/format';
import { IconButton } from '../components/IconButton';
import { Menu } from '../components/Menu';
import { PANEL_KINDS, PANELS } from '../panels/registry';
import { chooseAndOpen, showDialog } from '../state/dialogs';
import { addPanel, showDefinitions, useDock } from '../state/dock';
import { act } from '../state/failures';
import { savePreference, useTheme } from '../state/preferences';
import { useRecent } from '../state/recent';
import { useCatalog, useStatus } from '../state/status';
import { resetLayout } from './layout';
import { LinkChip } from './LinkChip';

const toolItem = (tool: Tool) => ({ label: `${TOOL_TITLES[tool]}…`, run: () => showDialog({ tool }) });

const inGroups = <Item,>(...groups: Item[][]) =>
  groups.flatMap((items, group) => items.map((item, place) => ({ ...item, startsGroup: group > 0 && place === 0 })));

const OPEN_ITEMS = [
  { label: 'Open logs…', run: () => chooseAndOpen('log') },
  { label: 'Open folder of logs…', run: () => chooseAndOpen('logFolder') },
  ...LOG_TOOLS.map(toolItem),
  { label: 'Start the demo car', run: () => act('startDemo', {}) },
];

const DEFINITION_ITEMS = [
  { label: 'Load definitions folder…', run: () => chooseAndOpen('definitionsFolder') },
  { label: 'Load definitions file…', run: () => chooseAndOpen('definitionsFile') },
  { label: 'Add definitions folder…', run: () => chooseAndOpen('definitionsFolder', { add: true }) },
  { label: 'Add definitions file…', run: () => chooseAndOpen('definitionsFile', { add: true }) },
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

function Bridge() {
  const isConnected = useStatus(({ bridge }) => bridge && (bridge.brokers[0]?.isConnected ?? false));
  return (
    isConnected !== null && (
      <span className={`tag ${isConnected ? 'good' : 'danger'}`}>{isConnected ? 'MQTT' : 'MQTT away'}</span>
    )
  );
}

export function TopBar() {
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  const problems = useCatalog(({ catalog }) => catalog.diagnostics.length);
  const recent = useRecent().map((item) => ({ ...item, label: `Reopen ${item.label}` }));
  const docked = useDock((dock) => dock.api !== null);
  return (
    <header className="bar top-bar">
      <Links />
      <Bridge />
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
      <Menu
        icon={FolderOpen}
        label="File"
        items={inGroups(OPEN_ITEMS, recent, DEFINITION_ITEMS, DEFINITION_TOOLS.map(toolItem))}
      />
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
