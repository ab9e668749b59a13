import { WORKSPACE_EXTENSION } from '../../../shared/workspace/workspace';
import { request } from '../../state/carrier';
import { OutputForm } from './OutputForm';

export function SaveWorkspaceTool() {
  return (
    <OutputForm
      action="Save"
      stem="~/car"
      extension={WORKSPACE_EXTENSION}
      write={(as) => request('saveWorkspace', { as })}
    >
      <p className="muted">
        Tabs, alarms, math, named signals, presets, links and the paths of the definitions. Keep it in the same
        repository as those.
      </p>
    </OutputForm>
  );
}
