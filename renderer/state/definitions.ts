import { useCallback } from 'react';
import type { Result } from '../../shared/api/requests';
import type { BusReport } from '../../shared/api/results';
import type { Change } from '../../shared/catalog/changes';
import { EMPTY_CATALOG, type Catalog } from '../../shared/catalog/model';
import { request } from './carrier';
import { useCatalog, useStatus } from './status';
import { usePull } from './use-pull';

const REPORT_INTERVAL_MS = 500;
const NO_REPORTS: BusReport[] = [];
const NO_CHANGES: Change[] = [];

/** The catalog that decodes the timeline, and how the one on disk differs from a recording's own. */
export function useShownDefinitions(): { catalog: Catalog; changes: readonly Change[] } {
  const disk = useCatalog((loaded) => loaded.catalog);
  const status = useStatus(({ timeline }) => timeline?.stored);
  const hasStored = Boolean(status);
  const stored = usePull(
    useCallback(
      async (last?: Result<'storedDefinitions'>) => last ?? (hasStored ? request('storedDefinitions', {}) : null),
      [hasStored],
    ),
  );
  return {
    catalog: status && status.inUse !== 'disk' ? (stored?.catalog ?? EMPTY_CATALOG) : disk,
    changes: stored?.changes ?? NO_CHANGES,
  };
}

export function useBusReports(at: number | null): readonly BusReport[] {
  return (
    usePull(
      useCallback(() => request('busReports', { at }), [at]),
      REPORT_INTERVAL_MS,
    ) ?? NO_REPORTS
  );
}

/** On disk, or in the recording on the timeline. */
export function useHasDefinitions(): boolean {
  return useStatus(({ definitions, timeline }) => definitions !== null || Boolean(timeline?.stored));
}
