import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';

export interface Outcome {
  readonly name: string;
  readonly state: 'passed' | 'failed' | 'skipped';
  readonly reason?: string;
}

/** For the reporters, which run in the test runners' processes. It does nothing outside `npm test`. */
export function reportOutcome(outcome: Outcome): void {
  const path = process.env.PITWALL_OUTCOMES;
  if (path) appendFileSync(path, `${JSON.stringify(outcome)}\n`);
}

export function takeOutcomes(path: string): Outcome[] {
  if (!existsSync(path)) return [];
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  rmSync(path);
  return lines.map((line) => JSON.parse(line) as Outcome);
}
