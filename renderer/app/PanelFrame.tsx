import type { IDockviewPanelProps } from 'dockview-react';
import { useSyncExternalStore, type ComponentType } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { messageOf } from '../../shared/errors';
import { Empty } from '../components/Empty';

function Failure({ error, resetErrorBoundary }: FallbackProps) {
  return (
    <section className="panel" role="alert">
      <Empty>
        <strong className="danger">This panel has failed: {messageOf(error)}</strong>
        The rest of Pitwall goes on.
        <button onClick={resetErrorBoundary}>Try again</button>
      </Empty>
    </section>
  );
}

/** A panel that fails takes only itself down. One that is hidden asks for nothing, unless it has typing to keep. */
export function framed(Panel: ComponentType<IDockviewPanelProps>, keepsState = false) {
  return function PanelFrame(props: IDockviewPanelProps) {
    const { api } = props;
    const isVisible = useSyncExternalStore(
      (changed) => {
        const listening = api.onDidVisibilityChange(changed);
        return () => listening.dispose();
      },
      () => api.isVisible,
    );
    return (
      <ErrorBoundary FallbackComponent={Failure}>{(isVisible || keepsState) && <Panel {...props} />}</ErrorBoundary>
    );
  };
}
