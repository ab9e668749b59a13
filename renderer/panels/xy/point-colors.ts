import { colorAlong, type ColorStops } from '../../components/heat';

/** From low to high. Each scale gets lighter all the way, and all of it stands out from its theme's background. */
export const POINT_COLORS = {
  light: [
    [13, 8, 135],
    [126, 3, 168],
    [200, 55, 110],
    [224, 108, 0],
  ],
  dark: [
    [88, 110, 235],
    [33, 175, 170],
    [120, 210, 90],
    [253, 231, 37],
  ],
} as const satisfies Record<string, ColorStops>;

export function pointColor(theme: keyof typeof POINT_COLORS, fraction: number): string {
  return colorAlong(POINT_COLORS[theme], fraction);
}
