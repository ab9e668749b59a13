import { useCallback, useState } from 'react';
import { messageOf } from '../../shared/errors';

/** For requests whose failure is shown beside the control that made them. */
export function useAttempt() {
  const [state, setState] = useState<{ busy: boolean; failure?: string }>({ busy: false });
  const attempt = useCallback((work: Promise<unknown>) => {
    setState({ busy: true });
    work.then(
      () => setState({ busy: false }),
      (error) => setState({ busy: false, failure: messageOf(error) }),
    );
  }, []);
  return { ...state, attempt };
}
