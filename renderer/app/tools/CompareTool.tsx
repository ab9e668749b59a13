import { useState } from 'react';
import { describeChange, judgeChanges } from '../../../shared/catalog/changes';
import { request } from '../../state/carrier';
import { Listing } from './Listing';
import { PathField } from './PathField';
import { ToolForm } from './ToolForm';

export function CompareTool() {
  const [older, setOlder] = useState('');

  async function compare() {
    const changes = await request('compareDefinitions', { older: older.trim() });
    const [breaking, harmless] = [true, false].map((breaks) =>
      changes.filter((change) => change.breaks === breaks).map(describeChange),
    );
    return (
      <>
        <strong className={breaking?.length ? 'danger' : 'good'}>{judgeChanges(changes)}</strong>
        <Listing title="Needs new firmware" lines={breaking ?? []} />
        <Listing title="Other changes" lines={harmless ?? []} />
      </>
    );
  }

  return (
    <ToolForm actions={{ Compare: compare }} isReady={older.trim() !== ''}>
      <p className="muted">Lists what the loaded definitions change on the wire.</p>
      <PathField
        label="Older definitions"
        path={older}
        setPath={setOlder}
        choosers={{ 'Folder…': 'definitionsFolder', 'File…': 'definitionsFile' }}
      />
    </ToolForm>
  );
}
