import type { IDockviewPanelProps } from 'dockview-react';
import { ArrowRightToLine, MoveHorizontal, ZoomIn, ZoomOut } from 'lucide-react';
import { useEffect, useMemo, type DragEvent } from 'react';
import { Empty } from '../../components/Empty';
import { IconButton } from '../../components/IconButton';
import { fitAll, seek } from '../../state/cursor';
import { plotSeries, plottedSeries, useDock } from '../../state/dock';
import { SERIES_DRAG_TYPE } from '../../state/series';
import { useStatus } from '../../state/status';
import { Lanes } from './Lanes';
import { zoomAtCursor } from './use-gestures';
import './plot.css';

export function PlotPanel({ api, params }: IDockviewPanelProps<{ series?: unknown }>) {
  const ids = useMemo(() => plottedSeries(params), [params]);
  const live = useStatus((status) => status.timeline?.live);

  useEffect(() => {
    const rememberIfActive = () => {
      if (api.isActive) useDock.setState({ lastPlot: api.id });
    };
    rememberIfActive();
    const listening = api.onDidActiveChange(rememberIfActive);
    return () => listening.dispose();
  }, [api]);

  function onDragOver(event: DragEvent) {
    if (event.dataTransfer.types.includes(SERIES_DRAG_TYPE)) event.preventDefault();
  }
  function onDrop(event: DragEvent) {
    const id = event.dataTransfer.getData(SERIES_DRAG_TYPE);
    if (id) plotSeries(id, api.id);
  }

  return (
    <section className="panel plot" aria-label="Plot" onDragOver={onDragOver} onDrop={onDrop}>
      {ids.length === 0 ? (
        <Empty>Click a signal in the Signals panel, or drag it here.</Empty>
      ) : (
        <>
          <Lanes ids={ids} remove={(id) => api.updateParameters({ series: ids.filter((other) => other !== id) })} />
          <div className="tools">
            <IconButton icon={ZoomIn} label="Zoom in" onClick={() => zoomAtCursor(0.5)} />
            <IconButton icon={ZoomOut} label="Zoom out" onClick={() => zoomAtCursor(2)} />
            <IconButton icon={MoveHorizontal} label="Fit all" onClick={fitAll} />
            {live && <IconButton icon={ArrowRightToLine} label="Follow live" onClick={() => seek(null)} />}
          </div>
        </>
      )}
    </section>
  );
}
