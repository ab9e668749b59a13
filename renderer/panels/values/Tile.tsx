import { Bell, Settings2 } from 'lucide-react';
import type { CSSProperties } from 'react';
import type { Statistics } from '../../../shared/api/analysis';
import type { Reading } from '../../../shared/api/results';
import { formatTick } from '../../../shared/plot/ticks';
import type { Alarm } from '../../../shared/workspace/workspace';
import { shortName } from '../../components/format';
import { IconButton } from '../../components/IconButton';
import { MissingTag } from '../../components/MissingTag';
import { Moment } from '../../components/Moment';
import { Name } from '../../components/Name';
import { clamp, fractionBetween } from '../../numbers';
import { useKnownSeries } from '../../state/series';
import { limitsText } from '../alarms/alarm-text';
import type { Item } from './values-settings';

interface TileProps {
  /** With the limits of its `alarms` too. */
  item: Item;
  alarms: readonly Alarm[];
  reading: Reading | null | undefined;
  run: Statistics | null | undefined;
  isEdited: boolean;
  edit: () => void;
}

function verdictOf({ low = -Infinity, high = Infinity }: Item, reading: TileProps['reading']) {
  if (!reading || reading.stale) return reading ? 'stale' : undefined;
  if (Number.isNaN(reading.value)) return 'no value';
  return reading.value < low ? 'low' : reading.value >= high ? 'high' : undefined;
}

/** A bar, or the same bent into a gauge. It fills from zero if that is on it. */
function Scale({ item, reading, run }: Pick<TileProps, 'item' | 'reading' | 'run'>) {
  const { min = Math.min(0, run?.min ?? 0), max = run?.max ?? 1, low, high } = item;
  const percent = (value: number) => 100 * clamp(fractionBetween(min, max, value), 0, 1);
  const isGauge = item.style === 'gauge';
  const part = (kind: string, from: number, to: number) => (
    <path
      className={kind}
      d={isGauge ? 'M8 50A42 42 0 0 1 92 50' : 'M0 6H100'}
      pathLength={100}
      strokeDasharray={`0 ${Math.min(from, to)} ${Math.abs(to - from)} 200`}
    />
  );
  const limit = (value: number | undefined) =>
    value !== undefined && part('limit', Math.max(0, percent(value) - 1), percent(value) + 1);
  return (
    <div className="scale">
      <svg
        viewBox={isGauge ? '0 0 100 51' : '0 0 100 12'}
        preserveAspectRatio={isGauge ? undefined : 'none'}
        aria-hidden
      >
        {part('track', 0, 100)}
        {reading && Number.isFinite(reading.value) && part('fill', percent(0), percent(reading.value))}
        {limit(low)}
        {limit(high)}
      </svg>
      <small>{formatTick(min)}</small>
      <small>{formatTick(max)}</small>
    </div>
  );
}

function Extreme({
  end,
  series,
  reading,
  run,
}: Pick<TileProps, 'reading' | 'run'> & { end: 'min' | 'max'; series: string }) {
  // The run's extremes are asked for less often than the value, which may have passed them since.
  const isNewExtreme = reading && run && (end === 'min' ? reading.value < run.min : reading.value > run.max);
  return (
    <Moment time={isNewExtreme ? reading.time : run?.[`${end}Time`]} of={`the ${end}imum of ${series}`}>
      {end} {(isNewExtreme ? reading.text : run?.texts[end]) ?? '–'}
    </Moment>
  );
}

export function Tile({ item, alarms, reading, run, isEdited, edit }: TileProps) {
  const { series, style = 'number', label = shortName(series) } = item;
  const unit = useKnownSeries().infoOf(series)?.unit;
  const [verdict, text] = [verdictOf(item, reading), reading?.text ?? '–'];
  const hasLimits = item.low !== undefined || item.high !== undefined;
  const isLit = reading && !reading.stale && (hasLimits ? verdict !== undefined : Boolean(reading.value));
  // By the run's longest too, so that the digits keep their size as the value moves.
  const length = Math.max(3, text.length, run?.texts.min.length ?? 0, run?.texts.max.length ?? 0);
  return (
    <li className="tile" aria-label={series} data-style={style} data-verdict={verdict}>
      <div className="row">
        <Name className="grow title" text={label} title={series} />
        <IconButton icon={Settings2} label={`Set up ${series}`} aria-pressed={isEdited} onClick={edit} />
      </div>
      <div className="face" style={{ '--length': length + (unit?.length ?? 0) / 2.5 } as CSSProperties}>
        {verdict ? (
          <span className="tag">{verdict}</span>
        ) : (
          <MissingTag id={series} hasNoData={reading === null && run === null} />
        )}
        {style === 'lamp' && <span className="lamp" role="img" aria-label={isLit ? 'lit' : 'dark'} />}
        <span className="large">
          {text} <small>{verdict !== 'no value' && unit}</small>
        </span>
        {(style === 'bar' || style === 'gauge') && <Scale {...{ item, reading, run }} />}
      </div>
      {alarms.length > 0 && (
        <p
          className="row watched"
          title={alarms.map((alarm) => `${alarm.name} (${alarm.priority}): ${limitsText(alarm)}`).join('\n')}
        >
          <Bell aria-label="Alarm" />
          <span className="clipped">{alarms.map(limitsText).join(', ')}</span>
        </p>
      )}
      <p className="extremes">
        <Extreme end="min" {...{ series, reading, run }} /> <Extreme end="max" {...{ series, reading, run }} />
      </p>
    </li>
  );
}
