import { request } from '../../state/carrier';
import { ExportForm } from './ExportForm';

export function ReportTool() {
  return (
    <ExportForm extension=".html" isOfWholeRun write={(to) => request('exportReport', to)}>
      <p className="muted">
        One page on the whole run: losses, alarms, faults, markers, the plots of every tab, missing messages, and each
        signal’s range.
      </p>
    </ExportForm>
  );
}
