import { panelsIn, type SavedPanel, type Tab, type WorkspaceEdit } from '../../shared/workspace/workspace';
import { shortName } from '../components/format';
import { contentOfPanel, contentOfTab, isSame } from '../state/tab-content';
import type { UndoStep } from '../state/undo-history';

type TitleOf = (kind: string) => string | undefined;

/** What an item is called, for each list of the workspace. */
const NOUNS: Partial<Record<string, string>> = {
  // First, since alarms and math follow a signal that is renamed.
  namedSignals: 'signal',
  alarms: 'alarm',
  math: 'math channel',
  presets: 'preset',
  indexed: 'cells of',
};

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Of a series, or of a rule, tab or tile. */
function nameOf(item: unknown): string {
  const { name, series } = Object(item) as { name?: unknown; series?: unknown };
  if (typeof name === 'string') return name;
  const id = series ?? item;
  return typeof id === 'string' ? shortName(id) : '';
}

/** Each of `others` takes away one item that is the same. */
function without<Item>(items: readonly Item[], others: readonly Item[]): Item[] {
  const rest = [...items];
  for (const other of others) {
    const place = rest.findIndex((item) => isSame(item, other));
    if (place >= 0) rest.splice(place, 1);
  }
  return rest;
}

/** Nothing unless just one item was added, removed or changed. */
function changeOfList(before: unknown, after: unknown): { verb: string; name: string } | undefined {
  const removed = without(listOf(before), listOf(after));
  const added = without(listOf(after), listOf(before));
  const name = nameOf(removed[0] ?? added[0]);
  if (!name || removed.length > 1 || added.length > 1) return undefined;
  return { verb: added.length === 0 ? 'remove' : removed.length === 0 ? 'add' : 'change', name };
}

function describePanel(before: SavedPanel, after: SavedPanel, title: string): string {
  const [change] = Object.keys({ ...before, ...after }).flatMap((key) => changeOfList(before[key], after[key]) ?? []);
  if (!change) return `change ${title}`;
  return `${change.verb} ${change.name} ${{ add: 'to', remove: 'from' }[change.verb] ?? 'in'} ${title}`;
}

function describeTab(before: Tab, after: Tab, titleOf: TitleOf): string {
  if (before.name !== after.name) return `rename tab ${before.name}`;
  const oldPanels = panelsIn(before.layout).map(contentOfPanel);
  const newPanels = panelsIn(after.layout).map(contentOfPanel);
  const removed = without(oldPanels, newPanels);
  const added = without(newPanels, oldPanels);
  const panel = removed[0] ?? added[0];
  if (!panel) return 'move a panel';
  const title = titleOf(panel.kind) ?? panel.kind;
  if (removed.length + added.length === 1) return `${added[0] ? 'add' : 'close'} ${title}`;
  const isOnePanel = removed.length === 1 && added.length === 1 && added[0]!.kind === panel.kind;
  return isOnePanel ? describePanel(panel, added[0]!, title) : `change tab ${after.name}`;
}

function describeTabs(before: readonly Tab[], after: readonly Tab[], titleOf: TitleOf): string {
  const onlyIn = (tabs: readonly Tab[], others: readonly Tab[]) =>
    tabs.filter((tab) => !others.some((other) => isSame(contentOfTab(tab), contentOfTab(other))));
  const [removed, ...moreRemoved] = onlyIn(before, after);
  const [added, ...moreAdded] = onlyIn(after, before);
  const tab = removed ?? added;
  if (!tab || moreRemoved.length + moreAdded.length > 0) return 'change the tabs';
  return removed && added ? describeTab(removed, added, titleOf) : `${added ? 'add' : 'remove'} tab ${tab.name}`;
}

/** What the user did, such as "remove alarm Pack hot" or "close Plot". */
export function describeStep({ before, after, label }: UndoStep, titleOf: TitleOf): string {
  if (label) return label;
  const keys = Object.keys({ ...NOUNS, ...after }) as (keyof WorkspaceEdit)[];
  const key = keys.find((other) => other !== 'tabs' && !isSame(before[other], after[other]));
  const isManyTabs = before.tabs?.length !== after.tabs?.length;
  if (!key || isManyTabs) return describeTabs(before.tabs ?? [], after.tabs ?? [], titleOf);
  const change = changeOfList(before[key], after[key]);
  return change && NOUNS[key] ? `${change.verb} ${NOUNS[key]} ${change.name}` : `change the ${key}`;
}
