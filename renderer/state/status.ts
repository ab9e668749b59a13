import { create } from 'zustand';
import { NO_FAULTS } from '../../shared/api/analysis';
import type { Result } from '../../shared/api/requests';
import type { Status, StatusChanges } from '../../shared/api/status';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { gatherPages } from '../../shared/catalog/pages';
import { request, useCarrier } from './carrier';
import { delay } from './delay';
import { reportFailure } from './failures';
import { withNextDigits, withNextDrawing } from './next-drawing';

const RETRY_MS = 500;

export const useStatus = create<Status & { known: boolean; isHidden: boolean }>(() => ({
  known: false,
  isHidden: false,
  demo: false,
  definitions: null,
  workspace: { version: -1, path: null, hasChanges: false, isUntouched: false, links: [] },
  alarms: [],
  faults: NO_FAULTS,
  links: [],
  lastAddress: null,
  broadcasts: [],
  activities: [],
  sequence: null,
  bridge: null,
  sharing: null,
  lastBroker: null,
  recording: null,
  timeline: null,
  tableQuestion: null,
  jobs: [],
  recent: [],
  notices: [],
}));

export const useCatalog = create<Result<'catalog'>>(() => ({ version: 0, catalog: EMPTY_CATALOG }));

async function loadCatalog(): Promise<void> {
  const versions = new Set<number>();
  const catalog = await gatherPages(async (first) => {
    const { version, page } = await request('catalogPage', { first });
    versions.add(version);
    return page;
  });
  // If they have changed meanwhile, the status starts another load.
  const [version = 0] = versions;
  if (versions.size === 1 && version >= useCatalog.getState().version) useCatalog.setState({ version, catalog });
}

useStatus.subscribe((status, before) => {
  if (status.definitions?.version === before.definitions?.version) return;
  loadCatalog().catch(reportFailure);
});

export const isLogAlone = ({ timeline, links }: Status): boolean => timeline !== null && links.length === 0;

const isArmed = ({ links }: Status): boolean => links.some(({ armed }) => armed);

let isBeating = false;

/** Keeps links armed. It goes on in a page that has gone blank, so each beat also checks that Stop all is still there. */
async function beatWhileArmed(): Promise<void> {
  isBeating = true;
  try {
    while (isArmed(useStatus.getState())) {
      if (!document.querySelector('button.stop-all')) await request('windowFailed', {});
      await request('heartbeat', {});
    }
  } finally {
    isBeating = false;
  }
}

const withoutValues = (alarms: Status['alarms']): string =>
  JSON.stringify(alarms.map((alarm) => ({ ...alarm, latestValue: null })));

/** Whether the run has only gone on. */
function isRoutine({ alarms, ...others }: StatusChanges['parts']): boolean {
  if (alarms && withoutValues(alarms) !== withoutValues(useStatus.getState().alarms)) return false;
  return Object.keys(others).every((name) => name === 'timeline' || name === 'recording' || name === 'faults');
}

function takeChanges(parts: StatusChanges['parts']): void {
  useStatus.setState({ ...parts, known: true });
  if (!isBeating) beatWhileArmed().catch(reportFailure);
}

export async function followStatus(): Promise<void> {
  const tellVisibility = (): void => void request('setHidden', { isHidden: document.hidden }).catch(reportFailure);
  document.addEventListener('visibilitychange', tellVisibility);
  // The page before a reload has said that it was hidden.
  tellVisibility();
  let after: number | null = null;
  while (!useCarrier.getState().lost) {
    try {
      const { version, parts }: StatusChanges = await request('statusChanges', { after });
      after = version;
      (isRoutine(parts) ? withNextDigits : withNextDrawing)(() => takeChanges(parts));
    } catch (error) {
      reportFailure(error);
      await delay(RETRY_MS);
    }
  }
  withNextDrawing(() => takeChanges({ links: [], broadcasts: [], activities: [], recording: null }));
}
