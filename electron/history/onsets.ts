import type { Slice } from '../recording/reader';

/** Calls `report` for each sample of a slice, in order. `position` is what a search gives back: a row or a time. */
export type VisitSamples = (slice: Slice, report: (series: string, holds: boolean, position: number) => void) => void;

interface SliceOutcome {
  /** Samples that meet the condition. `firstOf` names the series if the sample before it lies in an earlier slice. */
  readonly candidates: { readonly position: number; readonly firstOf?: string }[];
  /** By series, whether its last sample meets the condition. */
  readonly last: Map<string, boolean>;
}

/** Finds where a condition becomes true: at a sample that meets it, when the sample before it in its series did not. */
export class Onsets {
  private readonly outcomes = new Map<Slice, SliceOutcome>();

  constructor(
    private readonly slices: readonly Slice[],
    private readonly visit: VisitSamples,
  ) {}

  /** Their positions, in order. */
  in(slice: Slice): number[] {
    return this.outcomeOf(slice)
      .candidates.filter(({ firstOf }) => firstOf === undefined || !this.heldBefore(slice, firstOf))
      .map(({ position }) => position);
  }

  private heldBefore(slice: Slice, series: string): boolean {
    for (let index = slice.index - 1; index >= 0; index--) {
      const holds = this.outcomeOf(this.slices[index]!).last.get(series);
      if (holds !== undefined) return holds;
    }
    return false;
  }

  private outcomeOf(slice: Slice): SliceOutcome {
    const known = this.outcomes.get(slice);
    if (known) return known;
    const outcome: SliceOutcome = { candidates: [], last: new Map() };
    this.visit(slice, (series, holds, position) => {
      const held = outcome.last.get(series);
      if (holds && !held) outcome.candidates.push({ position, firstOf: held === undefined ? series : undefined });
      outcome.last.set(series, holds);
    });
    this.outcomes.set(slice, outcome);
    return outcome;
  }
}
