export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(highest, value));
}

export function fractionBetween(min: number, max: number, value: number): number {
  return max > min ? (value - min) / (max - min) : 0.5;
}
