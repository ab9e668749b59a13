import type { PanelKind } from '../../shared/workspace/panel-kinds';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Panels that share one place, as tabs. */
export interface Group extends Size {
  readonly kinds: readonly string[];
}

export interface Place {
  /** The position of the group that gives the room. */
  readonly group: number;
  readonly direction: 'right' | 'below' | 'within';
  /** Of the new panel. */
  readonly size: Size;
}

const USUAL_NEED: Size = { width: 340, height: 220 };

/** The least room, in pixels, in which a panel is of use. */
const NEEDS: Partial<Record<string, Size>> = {
  signals: { width: 230, height: 280 },
  plot: { width: 420, height: 240 },
  values: { width: 220, height: 165 },
  cells: { width: 460, height: 280 },
  xy: { width: 340, height: 300 },
  laps: { width: 500, height: 220 },
  faults: { width: 620, height: 220 },
  alarms: { width: 520, height: 220 },
  math: { width: 520, height: 220 },
  frames: { width: 620, height: 180 },
  bits: { width: 480, height: 340 },
  bus: { width: 600, height: 220 },
  send: { width: 260, height: 440 },
  definitions: { width: 640, height: 340 },
  markers: { width: 230, height: 160 },
} satisfies Partial<Record<PanelKind, Size>>;

const needOf = (kind: string): Size => NEEDS[kind] ?? USUAL_NEED;
const areaOf = ({ width, height }: Size): number => width * height;
/** 1 or more if it fits. */
const fitOf = (need: Size, room: Size): number => Math.min(room.width / need.width, room.height / need.height);

/** The part of `group` that a new panel can have. Nothing if it, or the panels that are there, would be cramped. */
function partOf(group: Group, side: keyof Size, need: Size): Size | undefined {
  const kept = Math.max(0, ...group.kinds.map((kind) => needOf(kind)[side]));
  const share = Math.floor((group[side] * need[side]) / (need[side] + kept));
  const size = { width: group.width, height: group.height, [side]: share };
  return fitOf(need, size) >= 1 ? size : undefined;
}

/** Beside or below a group that can spare the room, or else as a tab of the group in which it fits best. */
export function placeFor(kind: string, groups: readonly Group[]): Place | undefined {
  const need = needOf(kind);
  const splits = groups.flatMap((one, group) =>
    (['right', 'below'] as const).flatMap((direction) => {
      const size = partOf(one, direction === 'right' ? 'width' : 'height', need);
      return size ? { group, direction, size } : [];
    }),
  );
  const tabs = groups.map(({ width, height }, group): Place => ({
    group,
    direction: 'within',
    size: { width, height },
  }));
  const places: Place[] = splits.length > 0 ? splits : tabs;
  return places.sort((a, b) => fitOf(need, b.size) - fitOf(need, a.size) || areaOf(b.size) - areaOf(a.size))[0];
}
