// A point mass on a closed track, driven at the limit of its tyres and its motor. Units are SI.

const POINTS = 1200;
export const GRAVITY = 9.81;
const [CORNERING, BRAKING, TRACTION] = [1.55 * GRAVITY, 1.35 * GRAVITY, 0.9 * GRAVITY];
const [POWER, TOP_SPEED] = [46_000, 31];

export const MASS = 290;
/** Air and tyres, in newtons. */
export const resistance = (speed: number): number => 0.75 * speed ** 2 + 50;

export interface Motion {
  readonly east: number;
  readonly north: number;
  readonly speed: number;
  readonly acceleration: number;
  /** Positive to the left. */
  readonly curvature: number;
}

function trackPoint(index: number): [east: number, north: number] {
  const angle = (2 * Math.PI * index) / POINTS;
  const radius = 1 + 0.3 * Math.sin(2 * angle + 1.2) + 0.24 * Math.sin(3 * angle) + 0.08 * Math.cos(5 * angle);
  return [92 * radius * Math.cos(angle), 58 * radius * Math.sin(angle)];
}

function planLap(): { stations: (Motion & { time: number })[]; lapSeconds: number } {
  const points = Array.from({ length: POINTS }, (_, index) => {
    const [[x0, y0], [east, north], [x2, y2]] = [trackPoint(index - 1), trackPoint(index), trackPoint(index + 1)];
    const [before, length] = [Math.hypot(east - x0, north - y0), Math.hypot(x2 - east, y2 - north)];
    const turn = (east - x0) * (y2 - north) - (north - y0) * (x2 - east);
    const curvature = (2 * turn) / (before * length * Math.hypot(x2 - x0, y2 - y0));
    return { east, north, length, curvature, speed: Math.min(TOP_SPEED, Math.sqrt(CORNERING / Math.abs(curvature))) };
  });
  const at = (index: number) => points[index % POINTS]!;
  /** The part of the tyres' grip that cornering leaves. */
  const spare = ({ speed, curvature }: (typeof points)[number]): number =>
    Math.sqrt(Math.max(0, 1 - ((speed ** 2 * curvature) / CORNERING) ** 2));
  // Twice round, so that the lap ends as it begins.
  for (let index = 0; index < 2 * POINTS; index++) {
    const [here, next] = [at(index), at(index + 1)];
    const drive = Math.min(TRACTION * spare(here), (POWER / here.speed - resistance(here.speed)) / MASS);
    next.speed = Math.min(next.speed, Math.sqrt(here.speed ** 2 + 2 * drive * here.length));
  }
  for (let index = 2 * POINTS; index > 0; index--) {
    const [here, before] = [at(index), at(index - 1)];
    before.speed = Math.min(before.speed, Math.sqrt(here.speed ** 2 + 2 * BRAKING * spare(here) * before.length));
  }
  let lapSeconds = 0;
  const stations = points.map(({ length, ...point }, index) => {
    const time = lapSeconds;
    const { speed } = at(index + 1);
    lapSeconds += (2 * length) / (point.speed + speed);
    return { ...point, time, acceleration: (speed - point.speed) / (lapSeconds - time) };
  });
  return { stations, lapSeconds };
}

/** Gives the car's motion at any time, lap after lap. */
export function lapMotion(): (seconds: number) => Motion {
  const { stations, lapSeconds } = planLap();
  return (seconds) => {
    const time = seconds % lapSeconds;
    const index = stations.findLastIndex((station) => station.time <= time);
    const [here, next] = [stations[index]!, stations[index + 1] ?? { ...stations[0]!, time: lapSeconds }];
    const between = (key: keyof Motion): number =>
      here[key] + ((next[key] - here[key]) * (time - here.time)) / (next.time - here.time);
    return {
      east: between('east'),
      north: between('north'),
      speed: between('speed'),
      acceleration: between('acceleration'),
      curvature: between('curvature'),
    };
  };
}
