import type { ReactNode } from 'react';
import { formatTicks, ticksBetween } from '../../shared/plot/ticks';

export type Extent = readonly [min: number, max: number];

const [LEFT, RIGHT, TOP, BOTTOM] = [54, 14, 8, 36];

const DIGITS_BESIDE_TITLE = 5;

/** Where values fall in a chart of a size. */
export interface Scales {
  readonly size: { width: number; height: number };
  readonly across: Extent;
  readonly up: Extent;
  readonly x: (value: number) => number;
  readonly y: (value: number) => number;
}

/** With `isToScale`, one extent grows until a unit is as long across as up. */
export function scalesOf(size: Scales['size'], wanted: [across: Extent, up: Extent], isToScale = false): Scales {
  const lengths = [Math.max(1, size.width - LEFT - RIGHT), Math.max(1, size.height - TOP - BOTTOM)];
  const perPixel = Math.max(...wanted.map(([min, max], axis) => (max - min) / lengths[axis]!));
  const [across, up] = wanted.map(([min, max], axis): Extent => {
    const growth = isToScale ? (perPixel * lengths[axis]! - (max - min)) / 2 : 0;
    return [min - growth, max + growth];
  }) as [Extent, Extent];
  return {
    size,
    across,
    up,
    x: (value) => LEFT + ((value - across[0]) / (across[1] - across[0])) * lengths[0]!,
    y: (value) => TOP + ((up[1] - value) / (up[1] - up[0])) * lengths[1]!,
  };
}

interface AxesProps {
  scales: Scales;
  titles: [across: string, up: string];
  label: string;
  children?: ReactNode;
}

export function Axes({ scales: { size, across, up, x, y }, titles, label, children }: AxesProps) {
  const [left, right, top, bottom] = [x(across[0]), x(across[1]), y(up[1]), y(up[0])];
  const ticksAcross = ticksBetween(...across, (right - left) / 44);
  const ticksUp = ticksBetween(...up, (bottom - top) / 22);
  const labelsAcross = formatTicks(ticksAcross);
  const labelsUp = formatTicks(ticksUp, DIGITS_BESIDE_TITLE);
  return (
    <svg className="axes" {...size} role="img" aria-label={label}>
      {ticksAcross.map((tick, index) => (
        <g key={tick}>
          <path d={`M${x(tick)} ${top}V${bottom}`} />
          <text x={x(tick)} y={bottom + 14} textAnchor="middle">
            {labelsAcross[index]}
          </text>
        </g>
      ))}
      {ticksUp.map((tick, index) => (
        <g key={tick}>
          <path d={`M${left} ${y(tick)}H${right}`} />
          <text x={left - 5} y={y(tick) + 4} textAnchor="end">
            {labelsUp[index]}
          </text>
        </g>
      ))}
      <text className="title" x={(left + right) / 2} y={bottom + 30} textAnchor="middle">
        {titles[0]}
      </text>
      <text className="title" transform={`translate(13 ${(top + bottom) / 2}) rotate(-90)`} textAnchor="middle">
        {titles[1]}
      </text>
      {children}
    </svg>
  );
}
