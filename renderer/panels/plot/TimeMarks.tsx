import { useLayoutEffect, useRef } from 'react';
import { useStore } from 'zustand';
import { SECOND } from '../../../shared/text/time';
import { EpisodeMarks } from '../../components/EpisodeMarks';
import { useAnnotations } from '../../state/annotations';
import { useCursor } from '../../state/cursor';
import { useStatus } from '../../state/status';
import { useClockEpoch } from '../../state/time-format';
import { fractionAt } from '../../state/time-range';
import { LEFT_MARGIN } from './time-labels';
import { TimeAxis } from './TimeAxis';
import type { Picture } from './use-picture';

const MAX_MARKERS = 100;
/** A shorter plot moves too far between two changes of the status. */
const MIN_SLIDING_SPAN = 5 * SECOND;

interface TimeMarksProps {
  picture: Picture;
  columns: number;
  hoverTime: number | null;
}

/** All that moves with the lanes: markers, cursors and the time axis. */
export function TimeMarks({ picture, columns, hoverTime }: TimeMarksProps) {
  const at = useCursor((cursor) => cursor.at);
  // On a live plot the marks are laid out only as the timeline grows. In between they slide, which needs no painting.
  const isFollowing = useStatus(({ timeline }) => (timeline?.live ? timeline.end : null)) !== null && at === null;
  const maySlide = isFollowing && hoverTime === null;
  useStore(picture, ({ range }) => {
    const span = Math.round(range.to - range.from);
    return maySlide && span >= MIN_SLIDING_SPAN ? span : range;
  });
  const { range } = picture.getState();
  const rules = useRef<HTMLDivElement>(null);
  const labels = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const slide = (): void => {
      const pixels = Math.round(columns * fractionAt(range, picture.getState().range.from));
      for (const { current } of [rules, labels]) current?.style.setProperty('translate', `${-pixels}px`);
    };
    slide();
    return picture.subscribe(slide);
  }, [picture, range, columns]);

  const reference = useCursor((cursor) => cursor.reference);
  const { markers } = useAnnotations();
  const clockEpoch = useClockEpoch();

  const isShown = (time: number | null): time is number => time !== null && time >= range.from && time <= range.to;
  const placeOf = (time: number) => ({ left: `${100 * fractionAt(range, time)}%` });
  const shownMarkers = markers.filter(({ time }) => isShown(time)).slice(0, MAX_MARKERS);
  const cursors = Object.entries({ reference, cursor: at, hover: hoverTime }).flatMap(([kind, time]) =>
    isShown(time) ? { kind, time } : [],
  );

  return (
    <>
      <div ref={rules} className="over" style={{ left: LEFT_MARGIN, width: columns }}>
        {shownMarkers.map(({ id, time }) => (
          <div key={id} className="rule noted" style={placeOf(time)} />
        ))}
        {cursors.map(({ kind, time }) => (
          <div key={kind} className={`rule ${kind}`} style={placeOf(time)} />
        ))}
      </div>
      <TimeAxis slidingRef={labels} axis={{ range, columns, clockEpoch }} cursors={cursors}>
        <EpisodeMarks range={range} />
        {shownMarkers.map(({ id, time, note }) => (
          <span key={id} className="rule-label noted" style={placeOf(time)}>{`⚑ ${note}`}</span>
        ))}
      </TimeAxis>
    </>
  );
}
