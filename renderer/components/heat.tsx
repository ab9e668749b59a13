import { clamp } from '../numbers';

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

/** For a fraction from 0 to 1: a background, and the colour of text on it. */
export function heat(fraction: number): { background: string; color: string } {
  const place = clamp(fraction, 0, 1) * (STOPS.length - 1);
  const stop = Math.min(STOPS.length - 2, Math.floor(place));
  const parts = STOPS[stop]!.map((from, part) => Math.round(from + (STOPS[stop + 1]![part]! - from) * (place - stop)));
  return { background: `rgb(${parts.join()})`, color: fraction < LIGHT_FROM ? '#fff' : '#000' };
}

export function HeatScale({ from, to }: { from: string; to: string }) {
  const background = `linear-gradient(90deg, ${STOPS.map((stop) => `rgb(${stop.join()})`).join()})`;
  return (
    <span className="row heat-scale">
      {from} <span style={{ background }} /> {to}
    </span>
  );
}
