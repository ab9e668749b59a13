import { useCallback, useState } from 'react';
import type { BusHealth } from '../../../shared/api/results';
import { bitsAtNominalRate } from '../../../shared/catalog/bus-load';
import { plural } from '../../../shared/text/plural';
import { Empty } from '../../components/Empty';
import { formatCount } from '../../components/format';
import { Load } from '../../components/Load';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { useStatus } from '../../state/status';
import { usePull } from '../../state/use-pull';
import { IdTable, TONES } from './IdTable';
import './bus.css';

const INTERVAL_MS = 400;

const formatRate = (rate: number) => (rate >= 1e6 ? `${rate / 1e6} Mbit/s` : `${rate / 1e3} kbit/s`);

function Summary({
  bus: { name, bitrate, dataBitrate, bitsPerSecond, errors, verdicts },
  isNow,
}: {
  bus: BusHealth;
  isNow: boolean;
}) {
  const link = useStatus(({ links, timeline }) =>
    timeline?.live && isNow ? links.find(({ buses }) => buses.includes(name)) : undefined,
  );
  const rates = [bitrate, dataBitrate].flatMap((rate) => (rate ? formatRate(rate) : []));
  const errorCount = errors.reduce((sum, { count }) => sum + count, 0);
  return (
    <div className="summary">
      <div className="row">
        <Load bitsPerSecond={bitsAtNominalRate(bitsPerSecond, bitrate, dataBitrate)} bitrate={bitrate} />
        <span className="muted">
          {[rates.join(' / ') || 'bit rate unknown', link?.device].filter(Boolean).join(' · ')}
        </span>
        {link?.state && (
          <span className={`tag ${link.state === 'error active' ? 'good' : 'danger'}`}>{link.state}</span>
        )}
      </div>
      <div className="row">
        {verdicts.map(
          ({ verdict, count }) =>
            count > 0 && (
              <span key={verdict} className={`tag ${TONES[verdict]}`}>
                {formatCount(count)} {verdict}
              </span>
            ),
        )}
        <span className={errorCount > 0 ? 'danger' : 'muted'}>
          {plural(errorCount, 'error frame')}
          {errors.length > 0 && `: ${errors.map(({ text, count }) => `${formatCount(count)} × ${text}`).join('; ')}`}
        </span>
      </div>
    </div>
  );
}

export function BusPanel() {
  const at = useCursor((cursor) => cursor.at);
  const buses =
    usePull(
      useCallback(() => request('busHealth', { at }), [at]),
      INTERVAL_MS,
    ) ?? [];
  const [name, setName] = useState<string>();
  const bus = buses.find((candidate) => candidate.name === name) ?? buses[0];
  return (
    <section className="panel bus" aria-label="Bus">
      {!bus && <Empty>Add a link or open a log to see load, errors and timing.</Empty>}
      {bus && (
        <>
          <div className="toolbar">
            {buses.map((other) => (
              <button key={other.name} aria-pressed={other === bus} onClick={() => setName(other.name)}>
                {other.name}
              </button>
            ))}
            <Summary bus={bus} isNow={at === null} />
          </div>
          <IdTable bus={bus.name} ids={bus.ids} />
        </>
      )}
    </section>
  );
}
