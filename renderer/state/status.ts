import { create } from 'zustand';
import type { Result } from '../../shared/api/requests';
import type { Status } from '../../shared/api/status';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { request, useCarrier } from './carrier';
import { reportFailure } from './failures';

const RETRY_MS = 500;

export const useStatus = create<Status & { known: boolean }>(() => ({
  known: false,
  demo: false,
  definitions: null,
  workspace: { version: -1, path: null, hasChanges: false, links: [] },
  alarms: [],
  links: [],
  lastAddress: null,
  broadcasts: [],
  activities: [],
  sequence: null,
  bridge: null,
  lastBroker: null,
  recording: null,
  timeline: null,
  jobs: [],
  recent: [],
  notices: [],
}));

export const useCatalog = create<Result<'catalog'>>(() => ({ version: 0, catalog: EMPTY_CATALOG }));

useStatus.subscribe((status, before) => {
  if (status.definitions?.version === before.definitions?.version) return;
  request('catalog', {}).then((loaded) => useCatalog.setState(loaded), reportFailure);
});

/** Parts that did not change keep their identity, so that what shows them does not render. */
function withUnchangedParts(status: Status): Status {
  const before = useStatus.getState();
  const keep = <Key extends keyof Status>(key: Key): Status[Key] =>
    JSON.stringify(status[key]) === JSON.stringify(before[key]) ? before[key] : status[key];
  return {
    ...status,
    definitions: keep('definitions'),
    workspace: keep('workspace'),
    alarms: keep('alarms'),
    links: keep('links'),
    broadcasts: keep('broadcasts'),
    activities: keep('activities'),
    sequence: keep('sequence'),
    bridge: keep('bridge'),
    lastBroker: keep('lastBroker'),
    recording: keep('recording'),
    timeline: keep('timeline'),
    jobs: keep('jobs'),
    recent: keep('recent'),
    notices: keep('notices'),
  };
}

/** The heartbeat that keeps links armed. The host paces it, because a hidden window's timers are throttled. */
export async function followStatus(): Promise<void> {
  while (!useCarrier.getState().lost) {
    try {
      useStatus.setState({ ...withUnchangedParts(await request('status', {})), known: true });
    } catch (error) {
      reportFailure(error);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  useStatus.setState({ links: [], broadcasts: [], activities: [], recording: null });
}
