import { fileName } from '../components/format';
import { act } from './failures';
import { useStatus } from './status';

/** What was opened last, newest first. */
export function useRecent(): { label: string; title: string; run: () => void }[] {
  return useStatus((status) => status.recent).map((paths) => ({
    label: fileName(paths[0] ?? '') + (paths.length > 1 ? ` and ${paths.length - 1} more` : ''),
    title: paths.slice(0, 10).join('\n'),
    run: () => act('openLogs', { paths: [...paths] }),
  }));
}
