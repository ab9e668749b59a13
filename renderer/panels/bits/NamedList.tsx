import { ChartLine, Pencil } from 'lucide-react';
import { namedSeriesId } from '../../../shared/analysis/named-signals';
import type { NamedSignal } from '../../../shared/workspace/workspace';
import { IconButton } from '../../components/IconButton';
import { ReadingText } from '../../components/ReadingText';
import { showDialog } from '../../state/dialogs';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';

/** The named signals of one ID. */
export function NamedList({ signals, edit }: { signals: readonly NamedSignal[]; edit: (named: NamedSignal) => void }) {
  const readings = useReadings(signals.map(namedSeriesId));
  return (
    <>
      <div className="row">
        <strong className="grow">Named signals</strong>
        <button onClick={() => showDialog({ tool: 'namedSignals' })}>Export…</button>
      </div>
      <ul aria-label="Named signals">
        {signals.map((named) => (
          <li key={named.name} className="row">
            <span className="grow clipped" title={namedSeriesId(named)}>
              {named.name}
            </span>{' '}
            <ReadingText reading={readings?.get(namedSeriesId(named))} unit={named.unit} />
            <IconButton
              icon={ChartLine}
              label={`Plot ${named.name}`}
              onClick={() => plotSeries(namedSeriesId(named))}
            />
            <IconButton icon={Pencil} label={`Edit ${named.name}`} onClick={() => edit(named)} />
          </li>
        ))}
      </ul>
    </>
  );
}
