import type { SeriesInfo } from '../../../shared/api/results';

export const MODES = { free: 'Any two', gg: 'G-G', track: 'GPS track' };

export type Mode = keyof typeof MODES;

const METRES_OF_DEGREE = 111_320;

const isAcceleration = ({ id, unit }: SeriesInfo) =>
  /^(?:m?g|m\/s(?:\^?2|²|\/s))$/i.test(unit) || /accel(?!erator)/i.test(id);

/** The series that a preset most likely means. Each is missing if no name fits. */
export function guessAxes(mode: Mode, all: readonly SeriesInfo[]): { x?: string; y?: string; color?: string } {
  const list = all.filter(({ sent }) => !sent);
  const find = (among: readonly SeriesInfo[], name: RegExp) =>
    among.find(({ id }) => name.test(id.split('/').at(-1)!))?.id;
  const [accelerations, others] = [list.filter(isAcceleration), list.filter((info) => !isAcceleration(info))];
  if (mode === 'track') {
    const speed = others.find(({ id }) => /gps/i.test(id) && /speed$/i.test(id))?.id;
    return {
      x: find(others, /longitude|(?:^|_|gps)long?$/i),
      y: find(others, /latitude|(?:^|_|gps)lat$/i),
      color: speed,
    };
  }
  const y = find(accelerations, /\[0\]$|long?|(?:^|_)x(?:_|$)|(?:acc|accel|^a)x$/i);
  const folder = y?.replace(/[^/]*$/, '') ?? '';
  const beside = accelerations.filter(({ id }) => id.startsWith(folder));
  return { x: find(beside, /\[1\]$|lat|(?:^|_)y(?:_|$)|(?:acc|accel|^a)y$/i), y, color: undefined };
}

/** What to do while an axis has no series. For a preset, it spells out `guessAxes`. */
export function adviceFor(mode: Mode, { x, y }: { x?: string; y?: string }): string {
  if (mode === 'free') return 'Choose a preset, or drag two signals here. A third gives the colour.';
  const lacking = (across: string, up: string) => [!x && across, !y && up].filter(Boolean).join(' or ');
  const [what, sought] =
    mode === 'gg'
      ? [
          `${lacking('lateral', 'longitudinal')} acceleration`,
          'signals in g or m/s², or with “accel” in their path, named like Y, lat or [1], and X, long or [0]',
        ]
      : [lacking('longitude', 'latitude'), 'signals named like longitude or gps_lon, and latitude or gps_lat'];
  return `${MODES[mode]} has no ${what}. It looks for ${sought}. Drag yours here, or type their names.`;
}

/** Degrees to metres east and north of a place. Over a circuit the earth's curve is far below a pixel. */
export function projection(
  longitude: number,
  latitude: number,
): (x: number, y: number) => [east: number, north: number] {
  const narrowing = Math.cos((latitude * Math.PI) / 180);
  return (x, y) => [
    (((x - longitude + 540) % 360) - 180) * narrowing * METRES_OF_DEGREE,
    (y - latitude) * METRES_OF_DEGREE,
  ];
}
