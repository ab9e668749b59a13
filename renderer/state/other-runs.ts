import { useEffect, useState } from 'react';
import { request } from './carrier';
import { reportFailure } from './failures';
import { useStatus } from './status';

/** The library's recordings but for this run, by their paths in the folder of recordings. */
export function useOtherRuns(): { recording: string; name: string }[] {
  const [runs, setRuns] = useState<ReturnType<typeof useOtherRuns>>([]);
  const source = useStatus(({ timeline }) => timeline?.source);
  useEffect(() => {
    request('library', {}).then(({ folder, entries }) => {
      const { timeline, recording } = useStatus.getState();
      const others = entries.filter(
        ({ path, problem }) => !problem && path !== timeline?.path && path !== recording?.path,
      );
      const inFolder = (path: string) => path.slice(folder.length).replaceAll('\\', '/').replace(/^\//, '');
      setRuns(others.map(({ path, name }) => ({ name, recording: inFolder(path) })));
    }, reportFailure);
  }, [source]);
  return runs;
}
