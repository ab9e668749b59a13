import type { Command } from '../../shared/api/commands';
import { FRAME_FORMATS, VALUE_FORMAT_NAMES } from '../../shared/api/logs';
import { EXPORT_TITLES } from '../../shared/api/tools';
import type { PanelKind } from '../../shared/workspace/panel-kinds';
import type { MenuItem } from '../components/Menu';
import { bestMatches, nearMatches } from '../components/search';

const MAX_LISTED = 80;

export interface PaletteItem extends MenuItem {
  /** Other words that find it. Only the app's own commands have this, and not signals or messages. */
  readonly words?: string;
  /** Shown beside the label. */
  readonly note?: string;
}

const LOG_WORDS = Object.entries(FRAME_FORMATS).flat().join(' ');
const DEFINITION_WORDS = 'open import dbc database odyssey per json yaml';

export const COMMAND_WORDS: Partial<Record<Command, string>> = {
  openLogs: `load import replay file ${LOG_WORDS}`,
  openLogFolder: 'load import directory sd card',
  readTable: 'csv tsv columns',
  library: 'runs sessions history library',
  values: `save decoded signals excel spreadsheet matlab ${VALUE_FORMAT_NAMES.join(' ')}`,
  frames: `save raw convert log ${LOG_WORDS}`,
  report: 'html summary print',
  connect: 'connect adapter usb serial port slcan socketcan pcan kvaser udp bitrate simulate',
  loadFolder: DEFINITION_WORDS,
  loadFile: DEFINITION_WORDS,
  addFolder: DEFINITION_WORDS,
  addFile: DEFINITION_WORDS,
  export: `save convert generate code header ${Object.values(EXPORT_TITLES).join(' ')}`,
  diff: 'diff changes dbc',
  removeTab: 'delete close',
  maximisePanel: 'maximize fullscreen enlarge',
  acknowledge: 'silence dismiss',
  sound: 'mute beep audio',
  marker: 'bookmark note',
  secondCursor: 'measure delta',
  find: 'search',
  fitAll: 'zoom fit',
  theme: 'light colours colors contrast',
  shortcuts: 'help hotkeys',
  logFile: 'debug crash',
};

export const PANEL_WORDS: Partial<Record<PanelKind, string>> = {
  plot: 'graph chart',
  values: 'tiles gauges dashboard',
  cells: 'battery heatmap',
  xy: 'scatter gg track map',
  alarms: 'limits thresholds',
  math: 'expression formula calculate',
  frames: 'trace raw hex',
  bits: 'reverse engineer',
  bus: 'jitter statistics',
  send: 'transmit tx sequence mqtt',
  definitions: 'dbc database problems',
};

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

/** The commands of whose label and other words each typed word starts one. */
function byOtherWords(items: readonly PaletteItem[], search: string): PaletteItem[] {
  const typed = wordsIn(search);
  return items.filter(({ label, words }) => {
    if (!words || typed.length === 0) return false;
    const known = wordsIn(`${label} ${words}`);
    return typed.every((start) => known.some((word) => word.startsWith(start)));
  });
}

/** The best matches by label. Commands that other words find come before the first signal or message. */
export function findItems(items: readonly PaletteItem[], search: string): PaletteItem[] {
  const labelled = bestMatches(items, search, ({ label }) => label).slice(0, MAX_LISTED);
  const firstName = labelled.findIndex(({ words }) => words === undefined);
  const others = byOtherWords(items, search).filter((item) => !labelled.includes(item));
  const found = labelled.toSpliced(firstName < 0 ? labelled.length : firstName, 0, ...others);
  return (found.length > 0 ? found : nearMatches(items, search, ({ label }) => label)).slice(0, MAX_LISTED);
}
