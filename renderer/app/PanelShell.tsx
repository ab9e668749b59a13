import type { IDockviewPanelHeaderProps, IDockviewPanelProps } from 'dockview-react';
import { X } from 'lucide-react';
import { useSyncExternalStore, type ComponentType } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { messageOf } from '../../shared/errors';
import { Empty } from '../components/Empty';

const following = (event: (listener: () => void) => { dispose(): void }) => (changed: () => void) => {
  const listening = event(changed);
  return () => listening.dispose();
};

/** A tab may hold no button, so its cross is for the pointer, and the keyboard has a command. */
export function PanelTab({ api }: IDockviewPanelHeaderProps) {
  const title = useSyncExternalStore(following(api.onDidTitleChange), () => api.title);
  return (
    <div className="row panel-tab">
      {title}
      <span
        aria-hidden
        title="Close panel"
        onPointerDown={(event) => event.preventDefault()}
        onClick={() => api.close()}
      >
        <X />
      </span>
    </div>
  );
}

function FailedPanel({ error, resetErrorBoundary }: FallbackProps) {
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
export function inShell(Panel: ComponentType<IDockviewPanelProps>, keepsState = false) {
  return function PanelShell(props: IDockviewPanelProps) {
    const { api } = props;
    const isVisible = useSyncExternalStore(following(api.onDidVisibilityChange), () => api.isVisible);
    return (
      <ErrorBoundary FallbackComponent={FailedPanel}>{(isVisible || keepsState) && <Panel {...props} />}</ErrorBoundary>
    );
  };
}
