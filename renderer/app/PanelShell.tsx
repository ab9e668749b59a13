import type { IDockviewHeaderActionsProps, IDockviewPanelHeaderProps, IDockviewPanelProps } from 'dockview-react';
import { Minimize2, X } from 'lucide-react';
import { useSyncExternalStore, type ComponentType } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { messageOf } from '../../shared/errors';
import { Empty } from '../components/Empty';
import { toggleMaximised } from '../state/dock-sizes';
import { PanelId } from '../state/panel-requests';

const following = (event: (listener: () => void) => { dispose(): void }) => (changed: () => void) => {
  const listening = event(changed);
  return () => listening.dispose();
};

/** A tab may hold no button, so its cross is for the pointer, and the keyboard has a command. */
export function PanelTab({ api, containerApi }: IDockviewPanelHeaderProps) {
  const title = useSyncExternalStore(following(api.onDidTitleChange), () => api.title);
  return (
    <div
      className="row panel-tab"
      title="Double-click to maximise or restore"
      onDoubleClick={() => toggleMaximised(containerApi, api.group)}
    >
      {title}
      <span
        aria-hidden
        title="Close panel"
        onPointerDown={(event) => event.preventDefault()}
        onClick={() => api.close()}
        onDoubleClick={(event) => event.stopPropagation()}
      >
        <X />
      </span>
    </div>
  );
}

/** It tells that other panels are hidden, and brings them back. */
export function RestoreButton({ api, containerApi }: IDockviewHeaderActionsProps) {
  const isMaximised = useSyncExternalStore(following(containerApi.onDidMaximizedGroupChange), () => api.isMaximized());
  return (
    isMaximised && (
      <button className="quiet accent" onClick={() => api.exitMaximized()}>
        <Minimize2 />
        Show all panels
      </button>
    )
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
      <ErrorBoundary FallbackComponent={FailedPanel}>
        <PanelId value={api.id}>{(isVisible || keepsState) && <Panel {...props} />}</PanelId>
      </ErrorBoundary>
    );
  };
}
