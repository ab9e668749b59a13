import type { Signal, Sweep, WeightedChoice } from '../catalog/model';
import { roundHalfAway } from '../codec/scaling';

/** Uniform, from 0 up to but not including 1. */
export type Random = () => number;

/** Gives a signal's physical value for each frame in turn. `seconds` count from the start. */
export type ValueSource = (seconds: number) => number;

function sweep({ min, max, smallestStep, largestStep, round }: Sweep, random: Random, start?: number): ValueSource {
  const clamp = (value: number): number => Math.min(max, Math.max(min, value));
  // The allowance keeps 0.3 / 0.1 from rounding down to 2.
  const multiples = Math.floor(largestStep / smallestStep + 1e-9);
  const stepSize = (): number =>
    smallestStep === 0 ? random() * largestStep : smallestStep * (1 + Math.floor(random() * multiples));

  // Rounded, the position would never move by steps below a half.
  let position = clamp(start ?? min + random() * (max - min));
  return () => {
    const value = position;
    const step = random() < 0.5 ? -stepSize() : stepSize();
    position = clamp(position + step) === position + step ? position + step : clamp(position - step);
    return round ? Math.min(Math.floor(max), Math.max(Math.ceil(min), roundHalfAway(value))) : value;
  };
}

function weightedChoice({ options }: WeightedChoice, random: Random): ValueSource {
  const total = options.reduce((sum, [, weight]) => sum + weight, 0);
  return () => {
    let left = random() * total;
    for (const [value, weight] of options) if ((left -= weight) < 0) return value;
    return options.at(-1)![0];
  };
}

export function valueSource({ simulation, defaultValue }: Signal, random: Random): ValueSource {
  if (!simulation) return () => Number(defaultValue ?? 0);
  return simulation.kind === 'sweep'
    ? sweep(simulation, random, defaultValue === undefined ? undefined : Number(defaultValue))
    : weightedChoice(simulation, random);
}
