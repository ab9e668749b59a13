import { useState } from 'react';
import { MEASURE_TITLES } from '../../../shared/laps/measures';
import { MAX_LAP_COLUMNS, MAX_SECTORS, type LapColumn } from '../../../shared/workspace/workspace';
import { Choice } from '../../components/Choice';
import { NumberField } from '../../components/NumberField';
import { SeriesField } from '../../components/SeriesField';
import { reportFailure } from '../../state/failures';
import { changeLapSettings, useLapSettings } from '../../state/laps';

const SOURCES = { gps: 'Laps from GPS', signal: 'Laps from a signal', markers: 'Laps from markers' };
const SIGNAL_LABELS = { latitude: 'Latitude', longitude: 'Longitude', speed: 'Speed', signal: 'Beacon or lap counter' };

export function LapOptions() {
  const settings = useLapSettings();
  const { source, columns } = settings;
  const [measure, setMeasure] = useState<LapColumn['measure']>('max');
  const [voltage, setVoltage] = useState<string>();
  const names = ({ gps: ['latitude', 'longitude'], signal: ['signal', 'speed'], markers: ['speed'] } as const)[source];

  function addColumn(series: string): void {
    if (columns.length >= MAX_LAP_COLUMNS)
      return reportFailure(`The lap table has ${MAX_LAP_COLUMNS} columns of your own at most. Remove one first.`);
    if (measure === 'energy' && voltage === undefined)
      return reportFailure('Energy needs a voltage. Choose that first, and then the current.');
    const column = { measure, series, ...(measure === 'energy' && { voltage }) };
    changeLapSettings({ columns: [...columns, column] }, `add a column of ${series}`);
  }

  return (
    <>
      <div className="options-row" role="group" aria-label="Lap settings">
        <Choice
          label="Laps from"
          value={source}
          options={SOURCES}
          set={(chosen) => changeLapSettings({ source: chosen })}
        />
        {names.map((name) => (
          <SeriesField
            key={name}
            label={SIGNAL_LABELS[name]}
            placeholder={name === 'signal' ? undefined : `${SIGNAL_LABELS[name]}: automatic`}
            value={settings[name] ?? ''}
            choose={(id) => changeLapSettings({ [name]: id })}
          />
        ))}
        {(settings.latitude ?? settings.longitude ?? settings.speed) !== undefined && (
          <button onClick={() => changeLapSettings({ latitude: undefined, longitude: undefined, speed: undefined })}>
            Automatic
          </button>
        )}
      </div>
      <div className="options-row" role="group" aria-label="Columns">
        <NumberField
          label="Sectors"
          value={settings.sectors}
          min={0}
          max={MAX_SECTORS}
          isWhole
          set={(sectors) => sectors !== undefined && changeLapSettings({ sectors })}
        />
        <Choice label="Value of the column" value={measure} options={MEASURE_TITLES} set={setMeasure} />
        {measure === 'energy' && <SeriesField label="Voltage in V" value={voltage ?? ''} choose={setVoltage} />}
        <SeriesField
          label={measure === 'energy' ? 'Add a column: current in A' : 'Add a column: signal'}
          choose={addColumn}
        />
      </div>
    </>
  );
}
