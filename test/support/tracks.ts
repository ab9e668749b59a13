import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { uniformInt } from 'pure-rand/distribution/uniformInt';

// Invented tracks, and runs on them whose lap times are known. Units are metres and seconds.

const ORIGIN = { latitude: 49.33, longitude: 8.57 };
const STEP = 0.25;

export const degreesOf = ([east, north]) => ({
  latitude: ORIGIN.latitude + north / 111_320,
  longitude: ORIGIN.longitude + east / 111_320 / Math.cos((ORIGIN.latitude * Math.PI) / 180),
});

/** Between two places, as a workspace has it. */
export const lineOf = (...ends) => ends.map(degreesOf).flatMap(({ latitude, longitude }) => [latitude, longitude]);

/** From 0, 0 towards the east. A number is a straight, and a pair is a radius and the degrees that it turns to the left. */
export function trackOf(...parts) {
  const points = [];
  let heading = 0;
  let place = [0, 0];
  for (const part of parts) {
    const [radius, degrees] = Array.isArray(part) ? part : [Infinity, 0];
    const length = degrees ? (radius * Math.abs(degrees) * Math.PI) / 180 : part;
    const count = Math.round(length / STEP);
    const turn = (degrees * Math.PI) / 180 / count;
    for (let index = 0; index < count; index++, heading += turn) {
      points.push({ place, length: length / count, speed: Math.min(28, Math.sqrt(13 * radius)) });
      place = [Math.cos, Math.sin].map((part, axis) => place[axis] + (length / count) * part(heading + turn / 2));
    }
  }
  return points;
}

const EIGHT_LOOP = 25;
export const TRACKS = {
  oval: trackOf(80, [30, 180], 160, [30, 180], 80),
  /** It starts 12 m before the place where it crosses itself. */
  'figure of eight': trackOf(12 + EIGHT_LOOP, [EIGHT_LOOP, 270], 2 * EIGHT_LOOP, [EIGHT_LOOP, -270], EIGHT_LOOP - 12),
  /** The way back from the hairpin passes 8 m beside the start, through the same line. */
  'hairpin beside the line': trackOf(40, [4, 180], 70, [10, -180], 90, [20, -180], 150, [6, -180], 90),
};
export const START_LINE = lineOf([0, 10], [0, -10]);
export const lengthOf = (track) => track.reduce((sum, { length }) => sum + length, 0);

/** Normally distributed, with a standard deviation of 1. */
function noiseSource(seed) {
  const generator = xoroshiro128plus(seed);
  const uniform = () => uniformInt(generator, 1, 2 ** 30) / 2 ** 30;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * Drives the end of the track, a lap for each of `laps`, and the start of another. Each of `laps` is a function that changes the
 * speed at a distance into the lap. Gives the car's place at any time, and when it passed 0, 0.
 */
export function drive(track, laps) {
  const usual = (speed) => speed;
  const stretches = [[track.slice(-300), usual], ...laps.map((style) => [track, style]), [track.slice(0, 300), usual]];
  const points = stretches.flatMap(([part, style]) =>
    part.map((point, index) => ({ ...point, speed: style(point.speed, index * STEP), isStart: point === track[0] })),
  );
  const limit = (point, other) => (point.speed = Math.min(point.speed, Math.sqrt(other.speed ** 2 + 20 * STEP)));
  for (let index = 1; index < points.length; index++) limit(points[index], points[index - 1]);
  for (let index = points.length - 2; index >= 0; index--) limit(points[index], points[index + 1]);
  let end = 0;
  for (const point of points) end = (point.time = end) + point.length / point.speed;
  let index = 0;
  function placeAt(time) {
    while (index > 0 && points[index].time > time) index--;
    while (index + 2 < points.length && points[index + 1].time <= time) index++;
    const [from, to] = points.slice(index, index + 2);
    return from.place.map(
      (metres, axis) => metres + ((to.place[axis] - metres) * (time - from.time)) / (to.time - from.time),
    );
  }
  const starts = points.filter(({ isStart }) => isStart).map(({ time }) => time);
  return { placeAt, end: points.at(-1).time, starts, lapTimes: starts.slice(1).map((time, lap) => time - starts[lap]) };
}

export const atPace = (share) => (speed) => share * speed;

/**
 * What a receiver reports: each fix is off by 0.3 m, on top of an offset of about 2 m that drifts by 0.2 m in a lap.
 * Gives the time, latitude and longitude of each.
 */
export function fixesOf({ placeAt, end }, { seed = 1, rate = 10, jitter = 0.3 } = {}) {
  const noise = noiseSource(seed);
  let drift = [1.5, -1.2];
  return Array.from({ length: Math.floor(end * rate) }, (_, count) => {
    drift = drift.map((metres) => metres + (0.04 / Math.sqrt(rate)) * noise());
    return {
      time: count / rate,
      ...degreesOf(placeAt(count / rate).map((metres, axis) => metres + drift[axis] + jitter * noise())),
    };
  });
}
