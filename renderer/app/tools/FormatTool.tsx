import { summariseFormatting } from '../../../shared/api/tools';
import { request } from '../../state/carrier';
import { Listing } from './Listing';
import { ToolForm } from './ToolForm';

async function format(check: boolean) {
  const report = await request('formatDefinitions', { check });
  return (
    <>
      <strong>{summariseFormatting(report, check)}</strong>
      <Listing title={check ? 'Would change' : 'Changed'} lines={report.untidy} />
      <Listing title="Left alone" lines={report.problems} />
    </>
  );
}

export function FormatTool() {
  return (
    <ToolForm actions={{ Check: () => format(true), 'Rewrite files': () => format(false) }}>
      <p className="muted">
        Lays the loaded JSON files out as <code>jq .</code> does. Their keys, comments and numbers stay as they are.
      </p>
    </ToolForm>
  );
}
