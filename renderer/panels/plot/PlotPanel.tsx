import type { IDockviewPanelProps } from 'dockview-react';
import { ImageDown, MoveHorizontal, Ruler, SlidersHorizontal, ZoomIn, ZoomOut } from 'lucide-react';
import { useEffect, useMemo, useRef, useState } from 'react';
import { lanesOf, newLaneName } from '../../../shared/plot/lanes';
import { MOST_PLOTTED, PLOT_SETTINGS } from '../../../shared/workspace/plot-settings';
import { Empty } from '../../components/Empty';
import { IconButton } from '../../components/IconButton';
import { takingSeries } from '../../components/series-drag';
import { SeriesField } from '../../components/SeriesField';
import { StarterButton } from '../../components/StarterButton';
import { fitAll, toggleReference, useCursor } from '../../state/cursor';
import { plotSeries, useDock } from '../../state/dock';
import { useComparison } from '../../state/lap-comparison';
import { useKnownSeries } from '../../state/series';
import { useStatus } from '../../state/status';
import { useSettings } from '../use-settings';
import { ComparedLanes } from './ComparedLanes';
import type { LanesProps } from './LaneList';
import type { MoveSeries } from './LaneMenu';
import { Lanes } from './Lanes';
import { Measurements } from './Measurements';
import { PlotOptions } from './PlotOptions';
import { savePng } from './save-png';
import { zoomAtCursor } from './use-gestures';
import './plot.css';

/** Against time or, while a lap is compared, against distance. */
function LanesOfMode(props: LanesProps) {
  const { reference, comparison } = useComparison();
  return reference && comparison ? <ComparedLanes {...props} {...{ reference, comparison }} /> : <Lanes {...props} />;
}

export function PlotPanel(props: IDockviewPanelProps) {
  const { api } = props;
  const [settings, change] = useSettings(PLOT_SETTINGS, props);
  const [options, setOptions] = useState<'shown' | 'typing'>();
  const { infoOf, expand } = useKnownSeries();
  const shown = useMemo(() => settings.series.flatMap(expand).slice(-MOST_PLOTTED), [settings.series, expand]);
  const lanes = useMemo(() => lanesOf(shown, infoOf, settings.lanes), [shown, infoOf, settings.lanes]);
  const reference = useCursor((cursor) => cursor.reference);
  const panel = useRef<HTMLElement>(null);

  useEffect(() => {
    const rememberIfActive = () => {
      if (api.isActive) useDock.setState({ lastPlot: api.id });
    };
    rememberIfActive();
    const listening = api.onDidActiveChange(rememberIfActive);
    return () => listening.dispose();
  }, [api]);

  const add = (id: string) => plotSeries(id, api.id);
  // A field stays, or the next name that is typed would run shortcuts.
  function addTyped(id: string) {
    add(id);
    setOptions('typing');
  }
  const lanesWithout = (id: string) =>
    Object.fromEntries(Object.entries(settings.lanes).filter(([other]) => other !== id));
  const move: MoveSeries = (id, lane) => {
    const name = lane?.name ?? newLaneName([...lanes.map((other) => other.name), ...Object.keys(settings.ranges)]);
    change({ lanes: name === infoOf(id)?.unit ? lanesWithout(id) : { ...settings.lanes, [id]: name } });
  };
  const remove = (id: string) =>
    change({
      lanes: lanesWithout(id),
      series: settings.series.flatMap((saved) =>
        expand(saved).includes(id) ? expand(saved).filter((other) => other !== id) : saved,
      ),
    });
  const save = () => savePng(panel.current!.querySelector('.stack')!, useStatus.getState().timeline?.title ?? 'plot');

  return (
    <section ref={panel} className="panel plot" aria-label="Plot" {...takingSeries(add)}>
      {lanes.length === 0 ? (
        <Empty>
          Click a signal in the Signals panel, drag it here, or type its name.
          <SeriesField label="Add a signal" choose={addTyped} />
          <StarterButton />
        </Empty>
      ) : (
        <>
          <div className="panel grow">
            {options && <PlotOptions {...{ settings, change, lanes, add }} takesFocus={options === 'typing'} />}
            <LanesOfMode settings={{ ...settings, series: shown }} {...{ lanes, add, move, remove }} />
            {reference !== null && (
              <Measurements series={lanes.flatMap(({ series }) => series)} reference={reference} />
            )}
          </div>
          <div className="tools">
            <IconButton icon={ZoomIn} label="Zoom in" onClick={() => zoomAtCursor(0.5)} />
            <IconButton icon={ZoomOut} label="Zoom out" onClick={() => zoomAtCursor(2)} />
            <IconButton icon={MoveHorizontal} label="Fit all" onClick={fitAll} />
            <IconButton
              icon={Ruler}
              label="Second cursor"
              keys="B"
              aria-pressed={reference !== null}
              onClick={toggleReference}
            />
            <IconButton
              icon={SlidersHorizontal}
              label="Signals, ranges and overlay"
              aria-pressed={options !== undefined}
              onClick={() => setOptions(options ? undefined : 'shown')}
            />
            <IconButton icon={ImageDown} label="Save as PNG" onClick={save} />
          </div>
        </>
      )}
    </section>
  );
}
