import { COMMANDS, type Command } from '../../shared/api/commands';
import { TOOL_TITLES, type Tool } from '../../shared/api/tools';
import type { MenuItem } from '../components/Menu';
import { PANEL_KINDS, PANELS } from '../panels/registry';
import { addMarker } from '../state/annotations';
import { fitAll, setLoopEnd, toggleLoop, togglePlaying, toggleReference } from '../state/cursor';
import { chooseAndOpen, showDialog } from '../state/dialogs';
import { addPanel, useDock } from '../state/dock';
import { toggleMaximised } from '../state/dock-sizes';
import { act, reportFailure } from '../state/failures';
import { findNext, stepByFrame } from '../state/find';
import { toggleSound, toggleTheme } from '../state/preferences';
import { buildStarterLayout } from '../state/starter';
import { useStatus } from '../state/status';
import { toggleClock } from '../state/time-format';
import { beginUserAction } from '../state/user-actions';
import { addTab, removeTab, resetLayout, stepThroughHistory, useWorkspace } from '../state/workspace';

const ACTIONS: Record<Exclude<Command, Tool>, () => void> = {
  openLogs: () => chooseAndOpen('log'),
  openLogFolder: () => chooseAndOpen('logFolder'),
  readTable: () => act('askAboutTable', {}),
  connect: () => showDialog('connect'),
  demo: () => act('startDemo', {}),
  loadFolder: () => chooseAndOpen('definitionsFolder'),
  loadFile: () => chooseAndOpen('definitionsFile'),
  addFolder: () => chooseAndOpen('definitionsFolder', { add: true }),
  addFile: () => chooseAndOpen('definitionsFile', { add: true }),
  openWorkspace: () => chooseAndOpen('workspace'),
  saveWorkspace: () => (useStatus.getState().workspace.path ? act('saveWorkspace', {}) : runCommand('saveWorkspaceAs')),
  newWorkspace: () => act('openWorkspace', {}),
  undo: () => stepThroughHistory('undo'),
  redo: () => stepThroughHistory('redo'),
  addTab,
  renameTab: () => useWorkspace.setState({ isRenaming: true }),
  removeTab,
  closePanel: () => useDock.getState().api?.activePanel?.api.close(),
  maximisePanel() {
    const { api } = useDock.getState();
    if (api) toggleMaximised(api);
  },
  resetLayout,
  starterLayout: () => void buildStarterLayout().catch(reportFailure),
  stopAll: () => act('stopAll', {}),
  acknowledge: () => act('acknowledge', {}),
  sound: toggleSound,
  play: togglePlaying,
  previousFrame: () => stepByFrame(true),
  nextFrame: () => stepByFrame(false),
  marker: addMarker,
  secondCursor: toggleReference,
  loop: toggleLoop,
  loopFrom: () => setLoopEnd('from'),
  loopTo: () => setLoopEnd('to'),
  find: () => document.querySelector<HTMLInputElement>('#find')?.select(),
  findNext: () => findNext(false),
  findPrevious: () => findNext(true),
  fitAll,
  clock: toggleClock,
  theme: toggleTheme,
  palette: () => showDialog('palette'),
  shortcuts: () => showDialog('shortcuts'),
  logFile: () => act('showLogFile', {}),
};

const isTool = (command: Command): command is Tool => command in TOOL_TITLES;

export function runCommand(command: Command): void {
  // The page sees no click in the desktop's menu bar.
  beginUserAction();
  if (isTool(command)) showDialog({ tool: command });
  else ACTIONS[command]();
}

export function itemOf(command: Command): MenuItem {
  return { label: COMMANDS[command].title, keys: COMMANDS[command].keys?.[0], run: () => runCommand(command) };
}

export const PANEL_ITEMS: MenuItem[] = PANEL_KINDS.map((kind) => ({
  label: `Add ${PANELS[kind].title}`,
  run: () => addPanel(kind, PANELS[kind].title),
}));
