import { useEffect } from 'react';
import { useDialog } from '../state/dialogs';
import { useFollowStarter } from '../state/starter';
import { useStatus } from '../state/status';
import { useWorkspace } from '../state/workspace';
import { ConnectDialog } from './ConnectDialog';
import { Dock } from './Dock';
import { DropTarget } from './DropTarget';
import { Notices } from './Notices';
import { Palette } from './Palette';
import { PathDialog } from './PathDialog';
import { ShortcutSheet } from './ShortcutSheet';
import { stayAwake } from './stay-awake';
import { TabBar } from './TabBar';
import { TableDialog } from './TableDialog';
import { TimelineBar } from './timeline/TimelineBar';
import { ToolDialog } from './tools/ToolDialog';
import { TopBar } from './TopBar';
import { Welcome } from './Welcome';
import './app.css';
import './bars.css';
import './dialogs.css';
import './dock.css';
import './notices.css';
import './welcome.css';

function OpenDialog() {
  const { open } = useDialog();
  if (open === 'connect') return <ConnectDialog />;
  if (open === 'palette') return <Palette />;
  if (open === 'table') return <TableDialog />;
  if (open === 'shortcuts') return <ShortcutSheet />;
  if (typeof open === 'string') return <PathDialog key={open} kind={open} />;
  return open && <ToolDialog key={open.tool} tool={open.tool} />;
}

/** Apart from the app, which must not render with every change of the definitions. */
function StarterFollower() {
  useFollowStarter();
  return null;
}

export function App() {
  const known = useStatus((status) => status.known);
  const hasWorkspace = useWorkspace((workspace) => workspace.version !== null);
  const hasContent = useStatus((status) => status.definitions !== null || status.timeline !== null);
  const armed = useStatus((status) => status.links.some((link) => link.armed));
  const isRecording = useStatus((status) => status.recording !== null);
  useEffect(() => (isRecording ? stayAwake() : undefined), [isRecording]);
  const covered = useDialog((dialog) => dialog.open !== null);

  return (
    <div className="app" data-armed={armed}>
      <TopBar />
      <main>
        <div className="workspace" inert={covered}>
          {hasContent && hasWorkspace && (
            <>
              <StarterFollower />
              <TabBar />
              <Dock />
            </>
          )}
          {!hasContent && known && <Welcome />}
        </div>
        <OpenDialog />
        <DropTarget />
      </main>
      {/* Below the panels, so that a notice never moves a button that sends. */}
      <Notices />
      {hasContent && <TimelineBar />}
    </div>
  );
}
