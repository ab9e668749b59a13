import { useEffect } from 'react';
import type { Catalog } from '../../shared/catalog/model';
import { addIndexed, buildStarter, tabsToAdd, type Starter } from '../../shared/starter/starter';
import { surveyCar, type Survey } from '../../shared/starter/survey';
import { MAX_TABS } from '../../shared/workspace/workspace';
import { request } from './carrier';
import { useHasDefinitions, useShownDefinitions } from './definitions';
import { delay } from './delay';
import { reportFailure } from './failures';
import { usePreferences } from './preferences';
import { isLogAlone, useCatalog, useStatus } from './status';
import { isSame } from './tab-content';
import { editWorkspace, switchTab, useWorkspace } from './workspace';

const LOOK_EVERY_MS = 1000;
/** After the first data. Then the layout stands still, since somebody is reading it. */
const MAX_LOOKS = 5;

const surveys = new WeakMap<Catalog, Survey>();

function surveyOf(catalog: Catalog): Survey {
  if (!surveys.has(catalog)) surveys.set(catalog, surveyCar(catalog));
  return surveys.get(catalog)!;
}

async function findArriving({ probes }: Survey): Promise<string[]> {
  if (!useStatus.getState().timeline || probes.length === 0) return [];
  const readings = await request('readings', { at: null, series: [...probes] });
  return probes.filter((_, place) => readings[place]);
}

function starterFor(survey: Survey, arriving: ReadonlySet<string>): Starter {
  return buildStarter(survey, { hasData: (id) => arriving.has(id), isLogAlone: isLogAlone(useStatus.getState()) });
}

/** This is no edit: the host holds it apart from the user's work, and refuses it once there are tabs of the user's. */
async function offer(starter: Starter): Promise<void> {
  const before = useWorkspace.getState();
  if (before.version === null) return;
  const taken = await request('offerStarter', { version: before.version, ...starter });
  const now = useWorkspace.getState();
  if (!taken || now.version !== before.version) return;
  if (now.indexed === before.indexed && !isSame(now.indexed, taken.indexed))
    useWorkspace.setState({ indexed: taken.indexed });
  if (now.tabs !== before.tabs || isSame(now.tabs, taken.tabs)) return;
  const chosen = taken.tabs.findIndex(({ name }) => name === usePreferences.getState().tab);
  const tab = Math.max(0, chosen);
  const isShownAlready = isSame(taken.tabs[tab], now.tabs[now.tab]);
  const anew = !isShownAlready && { arrangement: now.arrangement + 1, isRestoring: false };
  useWorkspace.setState({ tabs: taken.tabs, tab, ...anew });
}

async function followCar(survey: Survey, isWanted: () => boolean): Promise<void> {
  const arriving = new Set<string>();
  let offered: Starter | undefined;
  for (let looks = 0; looks < MAX_LOOKS; looks += arriving.size > 0 ? 1 : 0) {
    for (const id of await findArriving(survey)) arriving.add(id);
    if (!isWanted()) return;
    const starter = starterFor(survey, arriving);
    if (!isSame(starter, offered)) await offer(starter);
    offered = starter;
    if (!useStatus.getState().timeline?.frames || survey.probes.length === 0) return;
    await delay(LOOK_EVERY_MS);
  }
}

/** While the workspace is untouched, its tabs follow the definitions and the first data. For one component that is always there. */
export function useFollowStarter(): void {
  const { catalog } = useShownDefinitions();
  const isUntouched = useStatus(({ workspace }) => workspace.isUntouched);
  const version = useWorkspace((workspace) => workspace.version);
  const decoding = useStatus(({ timeline }) => timeline?.version);
  const hasFrames = useStatus(({ timeline }) => Boolean(timeline?.frames));
  const isAlone = useStatus(isLogAlone);
  // A recording's own definitions are asked for again after each change of the decoding.
  const isLoading = useHasDefinitions() && catalog.messages.length === 0;
  useEffect(() => {
    if (!isUntouched || isLoading) return;
    let hasEnded = false;
    // No button may move while a click could send.
    const isWanted = () => !hasEnded && !useStatus.getState().links.some(({ armed }) => armed);
    followCar(surveyOf(catalog), isWanted).catch(reportFailure);
    return () => void (hasEnded = true);
  }, [catalog, isUntouched, isLoading, version, decoding, hasFrames, isAlone]);
}

async function shownCatalog(): Promise<Catalog> {
  const isStored = (useStatus.getState().timeline?.stored?.inUse ?? 'disk') !== 'disk';
  const stored = isStored ? await request('storedDefinitions', {}) : null;
  return (stored ?? useCatalog.getState()).catalog;
}

/** Adds its tabs behind the user's, and changes none of those. */
export async function buildStarterLayout(): Promise<void> {
  const catalog = await shownCatalog();
  if (catalog.messages.length === 0)
    return reportFailure('A starter layout is built from definitions. Load them with File → Load definitions folder.');
  const survey = surveyOf(catalog);
  const starter = starterFor(survey, new Set(await findArriving(survey)));
  if (starter.tabs.length === 1)
    return reportFailure(
      'Too few of these signals are named like a pack’s voltage, a speed, a pedal, a temperature, a cell or a fault, so there is no starter layout. Click a signal in Signals to plot it.',
    );
  if (useStatus.getState().workspace.isUntouched) await offer(starter);
  const { tabs, indexed } = useWorkspace.getState();
  const added = tabsToAdd(tabs, starter.tabs);
  if (tabs.length + added.length > MAX_TABS)
    return reportFailure(
      `A workspace has ${MAX_TABS} tabs at most, and the starter layout adds ${added.length}. Remove some tabs.`,
    );
  if (added.length > 0)
    editWorkspace(
      { tabs: [...tabs, ...added], indexed: addIndexed(indexed, starter.indexed) },
      'build a starter layout',
    );
  switchTab(
    added.length > 0 ? tabs.length : tabs.findIndex((tab) => tabsToAdd([tab], starter.tabs.slice(0, 1)).length === 0),
  );
}
