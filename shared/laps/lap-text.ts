// The lap table as text, the same in the window, on the command line and in the report.
import type { Lap, LapSpan, LapTable } from '../api/laps';
import { formatTime, SECOND } from '../text/time';

const ABOUT = '≈';
const NONE = '–';

const KIND_TEXTS: Record<LapSpan['kind'], string> = {
  timed: '',
  out: 'out lap',
  in: 'in lap',
  stop: 'stopped',
  short: 'short cut',
  long: 'missed line',
  current: 'current',
};

/** To the millisecond that is shown, so that gaps are the differences of the times on screen. */
export function lapTimeOf({ start, end }: LapSpan): number {
  return 1000 * Math.round((end - start) / 1000);
}

export function formatLapTime(lap: LapSpan): string {
  return (lap.isEstimated ? ABOUT : '') + formatTime(lapTimeOf(lap), lap.kind === 'current' ? 1 : 3);
}

/** In seconds, with a sign. */
export function formatGap(microseconds: number, decimals = 3): string {
  const seconds = Math.abs(microseconds / SECOND).toFixed(decimals);
  return `${microseconds < 0 && Number(seconds) > 0 ? '-' : '+'}${seconds}`;
}

export function lapHeadings({ sectorCount, columns }: LapTable): string[] {
  return [
    ...['Lap', 'Time', 'Gap'],
    ...Array.from({ length: sectorCount }, (_, sector) => `S${sector + 1}`),
    'Distance (m)',
    ...columns.map(({ title, unit }) => (unit ? `${title} (${unit})` : title)),
  ];
}

/** A lap that cannot be the best says why, in place of its gap. */
function gapText(lap: Lap, best: Lap | undefined): string {
  if (lap.liveGap !== undefined) return formatGap(lap.liveGap, 2);
  if (lap.kind !== 'timed' || !best) return KIND_TEXTS[lap.kind];
  return lap === best ? 'best' : formatGap(lapTimeOf(lap) - lapTimeOf(best));
}

/** One for each of the headings. */
export function lapCells(lap: Lap, { laps, best, sectorCount }: LapTable): string[] {
  const sectors = Array.from({ length: sectorCount }, (_, sector) => lap.sectors[sector]);
  return [
    String(lap.number),
    formatLapTime(lap),
    gapText(
      lap,
      laps.find(({ number }) => number === best),
    ),
    ...sectors.map((time) =>
      time === undefined ? NONE : (lap.hasDropout || lap.isEstimated ? ABOUT : '') + (time / SECOND).toFixed(2),
    ),
    lap.distance === null ? NONE : (lap.hasDropout ? ABOUT : '') + lap.distance.toFixed(0),
    ...lap.values.map((found) => (found ? (found.hasGap ? ABOUT : '') + found.text : NONE)),
  ];
}

/** Explains the sign, if the table has it. */
export function noteOnEstimates(table: LapTable): string | undefined {
  const hasEstimate = table.laps.some((lap) => lapCells(lap, table).some((cell) => cell.startsWith(ABOUT)));
  return hasEstimate ? `${ABOUT} marks an estimate: the GPS or the signal had a gap there.` : undefined;
}
