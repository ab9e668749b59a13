// A point mass on a closed track, driven near the limit of its tyres and its motor. Units are SI.
import { firstIndex } from '../laps/interpolate';

const POINTS = 1200;
export const GRAVITY = 9.81;
const [CORNERING, BRAKING, TRACTION] = [1.55 * GRAVITY, 1.35 * GRAVITY, 0.9 * GRAVITY];
const [POWER, TOP_SPEED] = [46_000, 31];

/** How a driver takes one lap. */
interface Driving {
  /** The share of the possible speed, in the corners of the first, second and last third of the track. */
  readonly pace: readonly [number, number, number];
  /** The driver comes into the hairpin too fast, and has to slow down far more than usual. */
  readonly makesMistake?: boolean;
}

/** They repeat. The second is the best. */
const LAPS: readonly Driving[] = [
  { pace: [0.93, 0.95, 0.97] },
  { pace: [1, 1, 1] },
  { pace: [1, 1, 0.99], makesMistake: true },
  { pace: [0.97, 0.96, 1] },
  { pace: [0.99, 0.98, 0.93] },
];
const MISTAKE_SPEED = 4;
const MISTAKE_POINTS = 50;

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

function cornerAt(index: number) {
  const [x0, y0] = trackPoint(index - 1);
  const [east, north] = trackPoint(index);
  const [x2, y2] = trackPoint(index + 1);
  const before = Math.hypot(east - x0, north - y0);
  const length = Math.hypot(x2 - east, y2 - north);
  const turn = (east - x0) * (y2 - north) - (north - y0) * (x2 - east);
  return { east, north, length, curvature: (2 * turn) / (before * length * Math.hypot(x2 - x0, y2 - y0)) };
}

/** All of `LAPS`, one after the other. */
function planLaps(): { stations: (Motion & { time: number })[]; totalSeconds: number } {
  const track = Array.from({ length: POINTS }, (_, index) => cornerAt(index));
  const sharpest = Math.max(...track.map(({ curvature }) => Math.abs(curvature)));
  const hairpin = track.findIndex(({ curvature }) => Math.abs(curvature) === sharpest);
  const points = LAPS.flatMap(({ pace, makesMistake }) =>
    track.map((point, index) => {
      const cornering = pace[Math.floor((3 * index) / POINTS)]! * Math.sqrt(CORNERING / Math.abs(point.curvature));
      const isInMistake = makesMistake && index >= hairpin && index < hairpin + MISTAKE_POINTS;
      return { ...point, speed: Math.min(isInMistake ? MISTAKE_SPEED : TOP_SPEED, cornering) };
    }),
  );
  const at = (index: number) => points[index % points.length]!;
  /** The part of the tyres' grip that cornering leaves. */
  const spare = ({ speed, curvature }: (typeof points)[number]): number =>
    Math.sqrt(Math.max(0, 1 - ((speed ** 2 * curvature) / CORNERING) ** 2));
  // Twice round, so that the last lap ends as the first begins.
  for (let index = 0; index < 2 * points.length; index++) {
    const [here, next] = [at(index), at(index + 1)];
    const drive = Math.min(TRACTION * spare(here), (POWER / here.speed - resistance(here.speed)) / MASS);
    next.speed = Math.min(next.speed, Math.sqrt(here.speed ** 2 + 2 * drive * here.length));
  }
  for (let index = 2 * points.length; index > 0; index--) {
    const [here, before] = [at(index), at(index - 1)];
    before.speed = Math.min(before.speed, Math.sqrt(here.speed ** 2 + 2 * BRAKING * spare(here) * before.length));
  }
  let totalSeconds = 0;
  const stations = points.map(({ length, ...point }, index) => {
    const time = totalSeconds;
    const { speed } = at(index + 1);
    totalSeconds += (2 * length) / (point.speed + speed);
    return { ...point, time, acceleration: (speed - point.speed) / (totalSeconds - time) };
  });
  return { stations, totalSeconds };
}

/** Gives the car's motion at any time, lap after lap. */
export function lapMotion(): (seconds: number) => Motion {
  const { stations, totalSeconds } = planLaps();
  return (seconds) => {
    const time = seconds % totalSeconds;
    const index = firstIndex(stations, (station) => station.time > time) - 1;
    const [here, next] = [stations[index]!, stations[index + 1] ?? { ...stations[0]!, time: totalSeconds }];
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
