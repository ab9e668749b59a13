import { judgeLoad } from '../../shared/catalog/bus-load';

/** A bus's load: as a share of its bit rate, if that is known. */
export function Load({ bitsPerSecond, bitrate }: { bitsPerSecond: number; bitrate: number | null }) {
  if (!bitrate) return <span className="load value">{(bitsPerSecond / 1000).toFixed(1)} kbit/s</span>;
  const percent = (100 * bitsPerSecond) / bitrate;
  const verdict = judgeLoad(percent);
  return (
    <span className="row load" data-verdict={verdict}>
      <span className="value">{percent.toFixed(2)} %</span>
      <span className="gauge">
        <span style={{ width: `${Math.min(100, percent)}%` }} />
      </span>
      {verdict !== 'fine' && <span className="tag">{verdict}</span>}
    </span>
  );
}
