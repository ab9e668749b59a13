import type { IDockviewPanelProps } from 'dockview-react';
import { SlidersHorizontal } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import { z } from 'zod/mini';
import { useStore } from 'zustand';
import { lenient } from '../../../shared/workspace/lenient';
import { Choice } from '../../components/Choice';
import { Empty } from '../../components/Empty';
import { shortName, withUnit } from '../../components/format';
import { HeatScale } from '../../components/heat';
import { IconButton } from '../../components/IconButton';
import { LineMenu } from '../../components/LineMenu';
import { MissingTag } from '../../components/MissingTag';
import { RangeChoice } from '../../components/RangeChoice';
import { ReadingText } from '../../components/ReadingText';
import { takingSeries } from '../../components/series-drag';
import { SeriesField } from '../../components/SeriesField';
import { cursorTime, pauseAt, useRange } from '../../state/cursor';
import { useComparison } from '../../state/lap-comparison';
import { placeLine, useLaps } from '../../state/laps';
import { useTheme } from '../../state/preferences';
import { useKnownSeries, useReadings, useStatistics } from '../../state/series';
import { useSettings } from '../use-settings';
import { POINT_COLORS } from './point-colors';
import { adviceFor, guessAxes, MODES, type Mode } from './presets';
import { Scatter } from './Scatter';
import { usePoints } from './use-points';
import './track.css';

const SETTINGS = z.object({
  mode: z.catch(z.enum(Object.keys(MODES) as Mode[]), 'free'),
  x: lenient(z.string()),
  y: lenient(z.string()),
  color: lenient(z.string()),
  isWholeRun: lenient(z.boolean()),
});

const AXIS_NAMES = { free: ['X', 'Y'], gg: ['Lateral', 'Longitudinal'], track: ['Longitude', 'Latitude'] } as const;

export function titleOfXy(settings: object): string {
  const { mode } = SETTINGS.parse(settings);
  return mode === 'free' ? 'XY' : MODES[mode];
}

export function XyPanel(props: IDockviewPanelProps) {
  const [{ mode, x, y, color, isWholeRun }, change] = useSettings(SETTINGS, props);
  const { list, infoOf } = useKnownSeries();
  const [isSettingUp, setIsSettingUp] = useState(!x || !y);
  const theme = useTheme();
  const range = useRange(isWholeRun || !color);
  const question = useMemo(
    () => (x && y ? { x, y, color, skipsOrigin: mode === 'track' } : undefined),
    [x, y, color, mode],
  );
  const store = usePoints(question, isWholeRun);
  const hasPoints = useStore(store, ({ count }) => count > 0);
  const readings = useReadings(x && y ? [x, y] : []);
  const colors = useStatistics(color ? [color] : [], range)?.get(color ?? '');
  useEffect(() => props.api.setTitle(titleOfXy({ mode })), [props.api, mode]);

  const setMode = (chosen: Mode) =>
    change({ mode: chosen, ...(chosen !== 'free' && { ...guessAxes(chosen, list), isWholeRun: chosen === 'track' }) });
  const take = (id: string) => change(!x ? { x: id } : !y ? { y: id } : { color: id });
  const titleOf = (id = '') => withUnit(shortName(id), infoOf(id)?.unit);
  const [across, up] = [readings?.get(x ?? ''), readings?.get(y ?? '')];
  const names = AXIS_NAMES[mode];
  const isTrack = mode === 'track';
  const placing = useLaps((laps) => (isTrack ? laps.placing : undefined));
  const showsGap = useComparison(
    ({ comparison }) => isTrack && comparison?.match.some(({ latitude }) => latitude !== undefined),
  );

  return (
    <section className="panel" aria-label="XY" {...takingSeries(take)}>
      {isSettingUp && (
        <div className="options-row" role="group" aria-label="XY options">
          <Choice label="Preset" value={mode} options={MODES} set={setMode} />
          <RangeChoice isWholeRun={isWholeRun} set={(chosen) => change({ isWholeRun: chosen })} />
          <SeriesField label={names[0]} value={x ?? ''} choose={(id) => change({ x: id })} />
          <SeriesField label={names[1]} value={y ?? ''} choose={(id) => change({ y: id })} />
          <SeriesField label="Colour" value={color ?? ''} choose={(id) => change({ color: id })} />
          {color && <button onClick={() => change({ color: undefined })}>One colour</button>}
        </div>
      )}
      <div className="row">
        <p className="facts grow" role="group" aria-label="At the cursor">
          {x &&
            y &&
            [x, y].map((id, axis) => (
              <span key={axis} title={id}>
                <span className="muted">{mode === 'free' ? names[axis] : names[axis]!.slice(0, 3)}</span>{' '}
                <MissingTag id={id} />
                <ReadingText reading={readings?.get(id)} unit={infoOf(id)?.unit ?? ''} />{' '}
              </span>
            ))}
          <MissingTag id={color} />
          {showsGap && (
            <span className="row">
              <span className="gap-key gaining">gains time</span> <span className="gap-key losing">loses time</span>
            </span>
          )}
          {colors && !showsGap && (
            <span title={color}>
              <HeatScale
                stops={POINT_COLORS[theme]}
                from={colors.texts.min}
                to={`${colors.texts.max} ${infoOf(color!)?.unit ?? ''}`}
              />
            </span>
          )}
        </p>
        {isTrack && <LineMenu />}
        <IconButton
          icon={SlidersHorizontal}
          label="Set up XY"
          aria-pressed={isSettingUp}
          onClick={() => setIsSettingUp(!isSettingUp)}
        />
      </div>
      {placing && (
        <p className="row placing-line" role="status">
          <span className="grow">Click the track where the {placing} line should be.</span>
          <button onClick={() => placeLine(placing, cursorTime())}>At the cursor</button>
          <button onClick={() => useLaps.setState({ placing: undefined })}>Cancel</button>
        </p>
      )}
      {hasPoints ? (
        <Scatter
          {...{ store, mode }}
          pick={(time) => (placing ? placeLine(placing, time) : pauseAt(time))}
          titles={mode === 'track' ? ['East (m)', 'North (m)'] : [titleOf(x), titleOf(y)]}
          colors={colors ? [colors.min, colors.max] : undefined}
          now={across && up && !across.stale && !up.stale ? [across.value, up.value] : undefined}
        />
      ) : (
        <Empty>{x && y ? 'The two have no values at the same time in this range.' : adviceFor(mode, { x, y })}</Empty>
      )}
    </section>
  );
}
