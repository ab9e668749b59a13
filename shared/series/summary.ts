/** A summary of some samples is these numbers in a row. Only finite values count. Recordings store them in this order. */
export const Field = {
  Count: 0,
  Sum: 1,
  LongestGap: 2,
  First: 3,
  FirstTime: 4,
  Lowest: 5,
  LowestTime: 6,
  Highest: 7,
  HighestTime: 8,
  Last: 9,
  LastTime: 10,
} as const;

export const SUMMARY_SIZE = 11;

/** Adds a sample to the summary that starts at `at`. */
export function summarise(summary: Float64Array, at: number, time: number, value: number): void {
  if (!Number.isFinite(value)) return;
  const isFirst = summary[at + Field.Count]!++ === 0;
  summary[at + Field.Sum]! += value;
  if (!isFirst)
    summary[at + Field.LongestGap] = Math.max(summary[at + Field.LongestGap]!, time - summary[at + Field.LastTime]!);
  if (isFirst || time < summary[at + Field.FirstTime]!) note(summary, at + Field.First, time, value);
  if (isFirst || value < summary[at + Field.Lowest]!) note(summary, at + Field.Lowest, time, value);
  if (isFirst || value > summary[at + Field.Highest]!) note(summary, at + Field.Highest, time, value);
  if (isFirst || time >= summary[at + Field.LastTime]!) note(summary, at + Field.Last, time, value);
}

function note(summary: Float64Array, at: number, time: number, value: number): void {
  summary[at] = value;
  summary[at + 1] = time;
}
