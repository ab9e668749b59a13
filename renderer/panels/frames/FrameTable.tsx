import { useCallback, useEffect, useRef, useState, type KeyboardEvent, type WheelEvent } from 'react';
import type { Params } from '../../../shared/api/requests';
import type { FrameRow } from '../../../shared/api/results';
import { Empty } from '../../components/Empty';
import { runKeyAction } from '../../components/key-actions';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { READING_INTERVAL_MS, usePull } from '../../state/use-pull';
import { FrameDetails } from './FrameDetails';
import { FrameLine } from './FrameLine';
import { RowScrollbar } from './RowScrollbar';

/** As in frames.css. */
const ROW_HEIGHT = 22;
const COLUMNS = {
  byId: ['Bus', 'ID', 'Name', 'Data', 'Count', 'Rate'],
  inOrder: ['Time', 'Bus', 'ID', 'Name', 'Data'],
};
const NUMBER_COLUMNS = ['Time', 'Count', 'Rate'];

/** Holds only the rows on screen: a recording has more rows than an element can have pixels. */
export function FrameTable({ mode, filter }: Pick<Params<'frames'>, 'mode' | 'filter'>) {
  const at = useCursor((cursor) => cursor.at);
  const [size, measure] = useSize();
  const [first, setFirst] = useState<number | null>(null);
  const [opened, setOpened] = useState<FrameRow>();
  const wheelPixels = useRef(0);
  const count = clamp(Math.floor(size.height / ROW_HEIGHT) - 1, 1, 500);

  const pull = useCallback(
    () => request('frames', { at, mode, filter, first, count }),
    [at, mode, filter, first, count],
  );
  const page = usePull(pull, READING_INTERVAL_MS);
  useEffect(() => {
    if (mode === 'inOrder') setFirst(null);
  }, [at, mode]);

  const rows = page?.rows ?? [];
  const top = first ?? page?.first ?? 0;
  const lastTop = Math.max(0, (page?.total ?? 0) - count);
  const openedIndex = rows.findIndex((row) => row.key === opened?.key);

  function scrollTo(row: number) {
    const follows = mode === 'inOrder' && at === null && row >= lastTop;
    setFirst(follows ? null : clamp(Math.round(row), 0, lastTop));
  }
  function onWheel({ deltaY }: WheelEvent) {
    wheelPixels.current += deltaY;
    const steps = Math.trunc(wheelPixels.current / ROW_HEIGHT);
    wheelPixels.current %= ROW_HEIGHT;
    if (steps) scrollTo(top + steps);
  }
  function step(direction: number) {
    const index = openedIndex < 0 ? 0 : openedIndex + direction;
    if (rows[index]) setOpened(rows[index]);
    const nearsEdge = openedIndex >= 0 && !rows[index + direction];
    setFirst(clamp(top + (nearsEdge ? direction : 0), 0, lastTop));
  }
  function onKeyDown(event: KeyboardEvent) {
    runKeyAction(event, {
      ArrowDown: () => step(1),
      ArrowUp: () => step(-1),
      PageDown: () => scrollTo(top + count),
      PageUp: () => scrollTo(top - count),
      Home: () => scrollTo(0),
      End: () => scrollTo(lastTop),
      Enter: () => setOpened(opened ? undefined : rows[0]),
    });
  }

  return (
    <div className="frames">
      <div
        ref={measure}
        className="frame-table"
        data-mode={mode}
        role="grid"
        aria-label="Frames"
        aria-rowcount={page?.total}
        tabIndex={0}
        onWheel={onWheel}
        onKeyDown={onKeyDown}
      >
        <div role="row" className="heading">
          {COLUMNS[mode].map((name) => (
            <span key={name} role="columnheader" className={NUMBER_COLUMNS.includes(name) ? 'number' : undefined}>
              {name}
            </span>
          ))}
        </div>
        {page?.rows.map((row, index) => (
          <FrameLine
            key={index}
            row={row}
            selected={index === openedIndex}
            atCursor={at !== null && page.first + index === page.cursor}
            select={() => setOpened(index === openedIndex ? undefined : row)}
          />
        ))}
        {page?.total === 0 && (
          <Empty>
            {filter
              ? 'No frame matches the filter.'
              : 'No frames so far. On a live link, check the wiring and the bit rate.'}
          </Empty>
        )}
      </div>
      <RowScrollbar top={top} lastTop={lastTop} count={count} scrollTo={scrollTo} />
      {opened && <FrameDetails row={rows[openedIndex] ?? opened} close={() => setOpened(undefined)} />}
    </div>
  );
}
