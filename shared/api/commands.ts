import { DEFINITION_TOOLS, LOG_TOOLS, TOOL_TITLES, type Tool } from './tools';

const tools = Object.fromEntries(Object.entries(TOOL_TITLES).map(([tool, title]) => [tool, { title: `${title}…` }]));

const TABLE = {
  ...(tools as Record<Tool, { title: string }>),
  openLogs: { title: 'Open logs…', keys: ['Ctrl+O'] },
  openLogFolder: { title: 'Open folder of logs…', keys: ['Ctrl+Shift+O'] },
  readTable: { title: 'Read the table in another way…' },
  connect: { title: 'Add a link…' },
  demo: { title: 'Start the demo car' },
  loadFolder: { title: 'Load definitions folder…', keys: ['Ctrl+D'] },
  loadFile: { title: 'Load definitions file…', keys: ['Ctrl+Shift+D'] },
  addFolder: { title: 'Add definitions folder…' },
  addFile: { title: 'Add definitions file…' },
  openWorkspace: { title: 'Open workspace…' },
  saveWorkspace: { title: 'Save workspace', keys: ['Ctrl+S'] },
  newWorkspace: { title: 'New workspace' },
  undo: { title: 'Undo', keys: ['Ctrl+Z'] },
  redo: { title: 'Redo', keys: ['Ctrl+Shift+Z', 'Ctrl+Y'] },
  addTab: { title: 'Add tab' },
  renameTab: { title: 'Rename tab', keys: ['F2'] },
  removeTab: { title: 'Remove tab' },
  closePanel: { title: 'Close the active panel' },
  maximisePanel: { title: 'Maximise or restore the active panel', keys: ['F'] },
  resetLayout: { title: 'Reset layout' },
  starterLayout: { title: 'Build a starter layout' },
  stopAll: { title: 'Stop all sending', keys: ['Escape'] },
  acknowledge: { title: 'Acknowledge all alarms and faults', keys: ['A'] },
  sound: { title: 'Switch the sound of alarms on or off' },
  play: { title: 'Play or pause', keys: ['Space'] },
  previousFrame: { title: 'Previous frame', keys: [','], repeats: true },
  nextFrame: { title: 'Next frame', keys: ['.'], repeats: true },
  marker: { title: 'Add marker', keys: ['M', 'Ctrl+M'] },
  secondCursor: { title: 'Set or remove the second cursor', keys: ['B'] },
  loop: { title: 'Loop the plotted range, or end the loop', keys: ['L'] },
  loopFrom: { title: 'Start the loop at the cursor', keys: ['I'] },
  loopTo: { title: 'End the loop at the cursor', keys: ['O'] },
  find: { title: 'Find a frame', keys: ['Ctrl+F'] },
  findNext: { title: 'Find next', keys: ['F3'] },
  findPrevious: { title: 'Find previous', keys: ['Shift+F3'] },
  fitAll: { title: 'Show the whole run' },
  clock: { title: 'Switch between elapsed and clock time' },
  theme: { title: 'Switch between the dark and the sunlight theme', keys: ['T'] },
  palette: { title: 'Command palette…', keys: ['Ctrl+K'] },
  shortcuts: { title: 'Keyboard shortcuts…', keys: ['?', 'F1'] },
  logFile: { title: 'Show Pitwall’s log file' },
};

export type Command = keyof typeof TABLE;

/** What keys, menus and the palette can do. None of it arms a link or sends a frame. */
export const COMMANDS: Record<Command, { title: string; keys?: string[]; repeats?: boolean }> = TABLE;

/** Each menu's groups of commands. */
export const MENUS = {
  File: [
    ['openLogs', 'openLogFolder', 'readTable', ...LOG_TOOLS, 'connect', 'demo'],
    ['loadFolder', 'loadFile', 'addFolder', 'addFile'],
    DEFINITION_TOOLS,
  ],
  Workspace: [
    ['openWorkspace', 'saveWorkspace', 'saveWorkspaceAs', 'newWorkspace'],
    ['undo', 'redo'],
    ['starterLayout', 'addTab', 'renameTab', 'removeTab', 'closePanel', 'maximisePanel', 'resetLayout'],
  ],
  Run: [
    ['stopAll', 'acknowledge', 'sound'],
    ['play', 'previousFrame', 'nextFrame', 'marker', 'secondCursor'],
    ['loop', 'loopFrom', 'loopTo'],
    ['find', 'findNext', 'findPrevious'],
  ],
  View: [['palette', 'fitAll', 'clock', 'theme']],
  Help: [['shortcuts', 'logFile']],
} satisfies Record<string, (readonly Command[])[]>;
