import { memo, useEffect, useRef, useState } from 'react';
import { useSize } from '../../components/use-size';
import { useTheme } from '../../state/preferences';
import { LaneChart, type Drawing, type Line } from './lane-chart';

export const Lane = memo(function Lane({ lines, drawing }: { lines: Line[]; drawing: Drawing }) {
  const [size, measure] = useSize();
  const parent = useRef<HTMLDivElement>(null);
  const [chart, setChart] = useState<LaneChart>();
  const theme = useTheme();
  const linesText = JSON.stringify(lines);

  useEffect(() => {
    const created = new LaneChart(parent.current!, JSON.parse(linesText) as Line[]);
    setChart(created);
    return () => created.destroy();
  }, [linesText, theme]);

  useEffect(() => {
    if (size.width > 0 && size.height > 0) chart?.draw(drawing, size);
  }, [chart, drawing, size]);

  return (
    <div ref={measure} className="canvas" data-until={drawing.traces[0]?.time.at(-1)}>
      <div ref={parent} />
    </div>
  );
});
