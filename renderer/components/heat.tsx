import { clamp } from '../numbers';

/** Red, green and blue of each. */
export type ColorStops = readonly (readonly [number, number, number])[];

/** Viridis, whose order colour-blind eyes see too. */
const STOPS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
] as const;

/** From here on, black reads better on it than white. */
const LIGHT_FROM = 0.425;

export function colorAlong(stops: ColorStops, fraction: number): string {
  const place = clamp(fraction, 0, 1) * (stops.length - 1);
  const stop = Math.min(stops.length - 2, Math.floor(place));
  const parts = stops[stop]!.map((from, part) => Math.round(from + (stops[stop + 1]![part]! - from) * (place - stop)));
  return `rgb(${parts.join()})`;
}

/** For a fraction from 0 to 1: a background, and the colour of text on it. */
export function heat(fraction: number): { background: string; color: string } {
  return { background: colorAlong(STOPS, fraction), color: fraction < LIGHT_FROM ? '#fff' : '#000' };
}

export function HeatScale({ from, to, stops = STOPS }: { from: string; to: string; stops?: ColorStops }) {
  const background = `linear-gradient(90deg, ${stops.map((stop) => `rgb(${stop.join()})`).join()})`;
  return (
    <span className="row heat-scale">
      {from} <span style={{ background }} /> {to}
    </span>
  );
}
