import { decimalsOfStep, formatOnTimeline, TIME_STEPS } from '../../../shared/text/time';
import { clamp } from '../../numbers';
import { fractionAt, ticksIn, type TimeRange } from '../../state/time-range';

/** Every lane leaves the same margins, so that one time axis serves them all. */
export const LEFT_MARGIN = 60;
export const RIGHT_MARGIN = 28;

/** The pixels that are wanted between ticks. */
const SPACE = { elapsed: 80, clock: 110 };
/** In a label. Digits have one width, so no text needs measuring. */
const DIGIT_WIDTH = 7;
const SIGN_WIDTH = 3;
const CURSOR_PADDING = 8;
const GAP = 2;
const MIN_LABELS = 2;

export interface Axis {
  readonly range: TimeRange;
  /** Its width in pixels. */
  readonly columns: number;
  readonly clockEpoch: number | null;
}

export interface Cursor {
  readonly kind: string;
  readonly time: number;
}

interface Label {
  readonly time: number;
  readonly text: string;
  left: number;
  readonly width: number;
}

function isClearOf(a: Label, b: Label): boolean {
  return a.left + a.width + GAP <= b.left || b.left + b.width + GAP <= a.left;
}

function labelAt({ range, columns, clockEpoch }: Axis, time: number, decimals: number, padding = 0): Label {
  const text = formatOnTimeline(clockEpoch, time, decimals);
  const digits = text.replace(/\D/g, '').length;
  const width = DIGIT_WIDTH * digits + SIGN_WIDTH * (text.length - digits) + padding;
  const left = clamp(columns * fractionAt(range, time) - width / 2, -LEFT_MARGIN, columns + RIGHT_MARGIN - width);
  return { time, text, left, width };
}

/** In order of time. Labels of close cursors are pushed apart. */
export function cursorLabels(axis: Axis, cursors: readonly Cursor[]): (Label & Cursor)[] {
  const labels = cursors
    .toSorted((a, b) => a.time - b.time)
    .map(({ kind, time }) => ({ kind, ...labelAt(axis, time, 3, CURSOR_PADDING) }));
  for (let index = 1; index < labels.length; index++) {
    const before = labels[index - 1]!;
    const label = labels[index]!;
    const overlap = Math.max(0, before.left + before.width + GAP - label.left);
    label.left += overlap / 2;
    for (const earlier of labels.slice(0, index)) earlier.left -= overlap / 2;
  }
  let start = -LEFT_MARGIN;
  for (const label of labels) {
    label.left = Math.max(label.left, start);
    start = label.left + label.width + GAP;
  }
  let end = axis.columns + RIGHT_MARGIN;
  for (const label of labels.toReversed()) {
    label.left = Math.min(label.left, end - label.width);
    end = label.left - GAP;
  }
  return labels;
}

/** The labels of round times that are clear of each other and of the `taken` ones. A narrow axis gets finer steps, until it has two. */
export function tickLabels(axis: Axis, taken: readonly Label[] = []): Label[] {
  const { range, columns, clockEpoch } = axis;
  const span = range.to - range.from;
  const wantedStep = (span * (clockEpoch === null ? SPACE.elapsed : SPACE.clock)) / columns;
  const roomyStep = TIME_STEPS.find((step) => step >= wantedStep) ?? TIME_STEPS.at(-1)!;
  let labels: Label[] = [];
  for (const step of TIME_STEPS.filter((step) => step <= roomyStep && step * columns >= span).reverse()) {
    labels = [];
    for (const time of ticksIn(range, step, clockEpoch ?? 0)) {
      const label = labelAt(axis, time, decimalsOfStep(step));
      if ([...taken, ...labels.slice(-1)].every((other) => isClearOf(label, other))) labels.push(label);
    }
    if (labels.length + taken.length >= MIN_LABELS) break;
  }
  return labels;
}
