import { useMemo } from 'react';
import { findFamilies } from '../../../shared/analysis/find-families';
import { LONGEST_WAIT_MS, type Alarm } from '../../../shared/workspace/workspace';
import { Choice } from '../../components/Choice';
import { NumberField } from '../../components/NumberField';
import { SeriesField } from '../../components/SeriesField';
import { useMessages } from '../../state/analysis';
import { useKnownSeries } from '../../state/series';

export function AlarmFields({ alarm, set }: { alarm: Alarm; set: (changes: Partial<Alarm>) => void }) {
  const [messages, { list }] = [useMessages(), useKnownSeries()];
  const families = useMemo(() => findFamilies(list).map(({ pattern }) => pattern), [list]);
  const names = [...new Set([alarm.message ?? '', ...messages.map(({ bus, name }) => `${bus}/${name}`)])];
  const setKind = (kind: string) =>
    set(
      kind === 'series'
        ? { series: '', message: undefined }
        : { series: undefined, message: '', min: undefined, max: undefined },
    );
  const time = (key: 'latchMs' | 'unlatchMs', label: string) => (
    <NumberField
      label={label}
      min={0}
      max={LONGEST_WAIT_MS}
      value={alarm[key]}
      set={(value = 0) => set({ [key]: value })}
    />
  );
  return (
    <>
      <Choice
        label="Watch"
        value={alarm.series === undefined ? 'message' : 'series'}
        options={{ series: 'A value', message: 'A missing message' }}
        set={setKind}
      />
      {alarm.series === undefined ? (
        <Choice
          label="Message"
          value={alarm.message!}
          options={Object.fromEntries(names.map((name) => [name, name || 'Choose…']))}
          set={(message) => set({ message })}
        />
      ) : (
        <>
          <SeriesField
            label="Signal or family"
            value={alarm.series}
            families={families}
            choose={(series) => set({ series })}
          />
          <NumberField label="Bad below" placeholder="none" value={alarm.min} set={(min) => set({ min })} />
          <NumberField label="Bad from" placeholder="none" value={alarm.max} set={(max) => set({ max })} />
        </>
      )}
      {time('latchMs', 'Latch (ms)')}
      {time('unlatchMs', 'Unlatch (ms)')}
      <Choice
        label="Priority"
        value={alarm.priority}
        options={{ warning: 'warning', error: 'error', fatal: 'fatal' }}
        set={(priority) => set({ priority })}
      />
    </>
  );
}
