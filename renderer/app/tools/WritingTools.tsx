import { useState, type ReactNode } from 'react';
import { EXPORT_FORMATS, EXPORT_TITLES, type ExportFormat, type WrittenFiles } from '../../../shared/api/tools';
import { Check } from '../../components/Check';
import { request } from '../../state/carrier';
import { Listing } from './Listing';
import { PathField } from './PathField';
import { ToolForm } from './ToolForm';

interface WritingFormProps {
  action: string;
  write: (to: { folder: string; replace: boolean }) => Promise<WrittenFiles>;
  children: ReactNode;
}

function WritingForm({ action, write, children }: WritingFormProps) {
  const [folder, setFolder] = useState('');
  const [replace, setReplace] = useState(false);

  async function run() {
    const { paths, losses } = await write({ folder: folder.trim(), replace });
    return (
      <>
        <Listing title="Written" lines={paths} />
        <Listing title="Changed or left out" lines={losses} />
      </>
    );
  }

  return (
    <ToolForm actions={{ [action]: run }} isReady={folder.trim() !== ''}>
      {children}
      <PathField label="Into the folder" path={folder} setPath={setFolder} choosers={{ 'Choose…': 'outputFolder' }} />
      <Check label="Replace files" checked={replace} set={setReplace} />
    </ToolForm>
  );
}

export function ExportTool() {
  const [format, setFormat] = useState<ExportFormat>('c');
  return (
    <WritingForm action="Export" write={(to) => request('exportDefinitions', { format, ...to })}>
      <label className="field">
        Format
        <select value={format} onChange={(event) => setFormat(event.target.value as ExportFormat)}>
          {EXPORT_FORMATS.map((option) => (
            <option key={option} value={option}>
              {EXPORT_TITLES[option]}
            </option>
          ))}
        </select>
      </label>
    </WritingForm>
  );
}

export function NamedSignalsTool() {
  return (
    <WritingForm action="Export" write={(to) => request('exportNamedSignals', to)}>
      <p className="muted">
        The signals that were named in Bits, as one DBC for each bus. Its messages are marked as partly known, so
        Pitwall will not send them.
      </p>
    </WritingForm>
  );
}

export function SchemasTool() {
  return (
    <WritingForm action="Save" write={(to) => request('saveSchemas', to)}>
      <p className="muted">With these, an editor completes, explains and checks the keys of Odyssey and PER files.</p>
    </WritingForm>
  );
}
