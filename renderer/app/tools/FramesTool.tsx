import { useState } from 'react';
import { FRAME_FORMATS, type FrameFormat } from '../../../shared/api/logs';
import { Check } from '../../components/Check';
import { IdsField } from '../../components/IdsField';
import { request } from '../../state/carrier';
import { useBusReports } from '../../state/definitions';
import { ExportForm } from './ExportForm';

export function FramesTool() {
  const [format, setFormat] = useState<FrameFormat>('.log');
  const [ids, setIds] = useState('');
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const names = useBusReports(null).map(({ name }) => name);
  const buses = leftOut.length > 0 ? names.filter((name) => !leftOut.includes(name)) : undefined;

  return (
    <ExportForm
      extension={format}
      isReady={buses?.length !== 0}
      write={(to) => request('exportFrames', { ...to, format, buses, ids })}
    >
      <label className="field">
        Format
        <select value={format} onChange={(event) => setFormat(event.target.value as FrameFormat)}>
          {Object.entries(FRAME_FORMATS).map(([extension, title]) => (
            <option key={extension} value={extension}>
              {title} ({extension})
            </option>
          ))}
        </select>
      </label>
      <div className="row buses" role="group" aria-label="Buses">
        {names.map((name) => (
          <Check
            key={name}
            label={name}
            checked={!leftOut.includes(name)}
            set={(checked) => setLeftOut(checked ? leftOut.filter((other) => other !== name) : [...leftOut, name])}
          />
        ))}
      </div>
      <IdsField value={ids} set={setIds} />
    </ExportForm>
  );
}
