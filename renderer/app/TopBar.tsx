import { FolderOpen, Info, Moon, OctagonX, Plus, RotateCw, Send, Siren, Sun, TriangleAlert } from 'lucide-react';
import { MENUS } from '../../shared/api/commands';
import { SIMULATED_PATH } from '../../shared/api/simulated';
import { isHarmless } from '../../shared/catalog/diagnostic';
import { plural } from '../../shared/text/plural';
import { formatSize } from '../../shared/text/size';
import { formatTime } from '../../shared/text/time';
import { fileName } from '../components/format';
import { IconButton } from '../components/IconButton';
import { Menu } from '../components/Menu';
import { showDialog } from '../state/dialogs';
import { showPanel } from '../state/dock';
import { act } from '../state/failures';
import { showDefinitionsOnAnyTab, showPanelOnAnyTab } from '../state/find-panel';
import { toggleTheme, useTheme } from '../state/preferences';
import { useRecent } from '../state/recent';
import { useCatalog, useStatus } from '../state/status';
import { itemOf } from './commands';
import { FaultCount } from './FaultCount';
import { LinkChip } from './LinkChip';

function offerOf(address: string, wasLast: boolean): string {
  const [simulated] = SIMULATED_PATH.exec(address) ?? [];
  return simulated ? `Simulate ${fileName(simulated)}` : `${wasLast ? 'Reconnect' : 'Connect'} ${address}`;
}

function Links() {
  const links = useStatus((status) => status.links);
  const last = useStatus((status) => status.lastAddress);
  const ofWorkspace = useStatus((status) => status.workspace.links);
  const known = ofWorkspace.length > 0 || links.length > 0 || last === null ? ofWorkspace : [last];
  const offered = known.filter((address) => !links.some((link) => link.address === address));
  return (
    <div className="row links">
      {links.map((link) => (
        <LinkChip key={link.id} link={link} />
      ))}
      <button aria-label="Add link" onClick={() => showDialog('connect')}>
        <Plus />
        Link
      </button>
      {offered.map((address) => (
        <button key={address} title={address} onClick={() => act('connect', { address })}>
          <RotateCw />
          <span className="clipped address">{offerOf(address, address === last)}</span>
        </button>
      ))}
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
  const isConnected = useStatus(({ bridge, sharing }) => {
    const on = [bridge, sharing].filter((status) => status !== null);
    return on.length === 0 ? null : on.every(({ brokers }) => brokers[0]?.isConnected);
  });
  return (
    isConnected !== null && (
      <span className={`tag ${isConnected ? 'good' : 'danger'}`}>{isConnected ? 'MQTT' : 'MQTT away'}</span>
    )
  );
}

/** Those that are latched, also once they are acknowledged. */
function Alarms() {
  const names = useStatus((status) => status.alarms).flatMap(({ name, latched }) => (latched > 0 ? name : []));
  return (
    names.length > 0 && (
      <button
        className="quiet danger"
        aria-label={`Latched alarms: ${names.length}`}
        title={names.join('\n')}
        onClick={() => showPanelOnAnyTab('alarms', 'Alarms')}
      >
        <Siren />
        {names.length}
      </button>
    )
  );
}

/** How many repeats, sequences, replays and bridges are sending. The Send panel may be on another tab. */
function Sending() {
  const titles = useStatus(({ activities, broadcasts }) =>
    [...activities, ...broadcasts].map(({ title }) => title).join('\n'),
  );
  const count = useStatus(({ activities, broadcasts }) => activities.length + broadcasts.length);
  return (
    count > 0 && (
      <button className="sending" title={titles} onClick={() => showPanel('send', 'Send')}>
        <Send />
        {count} sending
      </button>
    )
  );
}

/** Only a finding that may change a value, or that leaves something out, gets a warning sign. */
function Findings() {
  const diagnostics = useCatalog(({ catalog }) => catalog.diagnostics);
  const problems = diagnostics.filter((diagnostic) => !isHarmless(diagnostic)).length;
  const show = () => showDefinitionsOnAnyTab('problems');
  if (problems > 0)
    return (
      <button
        className="quiet warning"
        aria-label={`Problems in definitions: ${problems}`}
        title="Problems in definitions"
        onClick={show}
      >
        <TriangleAlert />
        {problems}
      </button>
    );
  const notes = `${plural(diagnostics.length, 'note')} on the definitions. All values are read as they are defined.`;
  return diagnostics.length > 0 && <IconButton icon={Info} label={notes} onClick={show} />;
}

export function TopBar() {
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  const recent = useRecent().map((item) => ({ ...item, label: `Reopen ${item.label}` }));
  const [opening, ...others] = MENUS.File.map((group) => group.map(itemOf));
  return (
    <header className="bar top-bar">
      <Links />
      <Sending />
      <Bridge />
      <Recording />
      <Findings />
      <FaultCount />
      <Alarms />
      <Menu
        icon={FolderOpen}
        label="File"
        groups={[opening!, recent, ...others, [itemOf('openWorkspace'), ...MENUS.Help.flat().map(itemOf)]]}
      />
      <IconButton
        icon={otherTheme === 'dark' ? Moon : Sun}
        label={`Switch to ${otherTheme === 'dark' ? 'dark' : 'sunlight'} theme`}
        keys="T"
        onClick={toggleTheme}
      />
      <button className="stop-all" aria-label="Stop all" aria-keyshortcuts="Escape" onClick={() => act('stopAll', {})}>
        <OctagonX />
        STOP ALL
        <kbd data-keys="Esc" />
      </button>
    </header>
  );
}
