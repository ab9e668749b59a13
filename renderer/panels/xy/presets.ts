import type { SeriesInfo } from '../../../shared/api/results';
import { findRoles } from '../../../shared/starter/roles';

export const MODES = { free: 'Any two', gg: 'G-G', track: 'GPS track' };

export type Mode = keyof typeof MODES;

/** The series that a preset most likely means. Each is missing if no name fits. */
export function guessAxes(mode: Mode, list: readonly SeriesInfo[]): { x?: string; y?: string; color?: string } {
  const roles = findRoles(list);
  return mode === 'track'
    ? { x: roles.longitude?.id, y: roles.latitude?.id, color: roles.speed?.id }
    : { x: roles.lateralAcceleration?.id, y: roles.longitudinalAcceleration?.id, color: undefined };
}

/** What to do while an axis has no series. For a preset, it spells out `guessAxes`. */
export function adviceFor(mode: Mode, { x, y }: { x?: string; y?: string }): string {
  if (mode === 'free') return 'Choose a preset, or drag two signals here. A third gives the colour.';
  const lacking = (across: string, up: string) => [!x && across, !y && up].filter(Boolean).join(' or ');
  const [what, sought] =
    mode === 'gg'
      ? [
          `${lacking('lateral', 'longitudinal')} acceleration`,
          'signals in g or m/s², or with “accel” in their name, named like Y, lat or [1], and X, long or [0]',
        ]
      : [lacking('longitude', 'latitude'), 'signals named like longitude or gps_lon, and latitude or gps_lat'];
  return `${MODES[mode]} has no ${what}. It looks for ${sought}. Drag yours here, or type their names.`;
}
