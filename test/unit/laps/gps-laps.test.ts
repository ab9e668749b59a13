import { describe, expect, it } from 'vitest';
import { crossingsOf } from '../../../shared/laps/crossings';
import { gapAtTime, largestLoss, sectorTimes } from '../../../shared/laps/gaps';
import { interpolate } from '../../../shared/laps/interpolate';
import { bestOf, circuitLaps, sprintLaps } from '../../../shared/laps/laps';
import { centreOf } from '../../../shared/laps/line-visits';
import { matchLaps } from '../../../shared/laps/match';
import { GpsPath } from '../../../shared/laps/path';
import { metresBetween } from '../../../shared/laps/position';
import { findStartLine } from '../../../shared/laps/start-line';
import { atPace, degreesOf, drive, fixesOf, lengthOf, lineOf, START_LINE, trackOf, TRACKS } from '../../support/tracks';

const column = (fixes, name, delay = 0) => ({
  time: fixes.map(({ time }) => Math.round(1e6 * (time + delay))),
  value: fixes.map((fix) => fix[name]),
});

function runOf(fixes, latitudeDelay = 0) {
  const path = new GpsPath();
  path.add(column(fixes, 'latitude', latitudeDelay), column(fixes, 'longitude'), Infinity);
  return { start: 0, end: 1e6 * fixes.at(-1).time, isLive: false, mileage: path.points };
}

const lapsOf = (run, line = START_LINE) => circuitLaps(run, crossingsOf(run.mileage, line));
const complete = (laps) => laps.filter(({ isComplete }) => isComplete);

function expectTimes(laps, seconds, tolerance = 0.05) {
  const found = complete(laps).map(({ start, end }) => (end - start) / 1e6);
  expect(found).toHaveLength(seconds.length);
  found.forEach((time, lap) => expect(Math.abs(time - seconds[lap]), `lap ${lap + 1}`).toBeLessThan(tolerance));
}

const PACES = [0.9, 1, 0.95, 0.97].map(atPace);
const SEEDS = [1, 2, 3, 4, 5];

describe.each(Object.entries(TRACKS))('on the %s', (_name, track) => {
  const driven = drive(track, PACES);

  it('times the laps to 50 ms and measures them to 1.5 %, whichever way the line is given', () => {
    for (const seed of SEEDS) {
      const laps = lapsOf(runOf(fixesOf(driven, { seed })), seed % 2 ? START_LINE : lineOf([0, -10], [0, 10]));
      expectTimes(laps, driven.lapTimes);
      expect(laps.map(({ kind }) => kind)).toEqual(['out', 'timed', 'timed', 'timed', 'timed', 'in']);
      expect(Math.abs(laps[1].start / 1e6 - driven.starts[0])).toBeLessThan(0.2);
      expect(bestOf(laps).number).toBe(2);
      for (const { distance } of complete(laps)) expect(Math.abs(distance / lengthOf(track) - 1)).toBeLessThan(0.015);
    }
  });

  it('finds a start line by itself, and times the laps from there to 50 ms', () => {
    const even = drive(track, [1, 1, 1, 1].map(atPace));
    for (const seed of SEEDS) {
      const run = runOf(fixesOf(even, { seed }));
      const laps = lapsOf(run, findStartLine(run.mileage));
      expect(complete(laps).length).toBeGreaterThanOrEqual(3);
      expectTimes(
        laps,
        complete(laps).map(() => even.lapTimes[0]),
      );
    }
  });

  it('keeps its own line in place as the run grows', () => {
    const { mileage } = runOf(fixesOf(driven));
    const lines = Array.from({ length: 20 }, (_, part) =>
      findStartLine(mileage.slice(0, ((part + 1) * mileage.length) / 20)),
    );
    expect(new Set(lines.filter(Boolean).map(String)).size).toBe(1);
  });

  it('matches two laps by position, and finds where one lost its time', () => {
    const place = 0.6 * lengthOf(track);
    const mistake = drive(track, [atPace(1), (speed, metres) => (Math.abs(metres - place) < 4 ? 4 : speed)]);
    const run = runOf(fixesOf(mistake));
    const [clean, slow] = complete(lapsOf(run)).map((lap) => ({ ...lap, mileage: run.mileage }));
    const match = matchLaps(slow, clean);
    const lost = slow.end - slow.start - (clean.end - clean.start);
    expect(gapAtTime(match, slow.end)).toBe(lost);
    for (const { time, distance } of match.filter(({ distance }) => Math.abs(distance - place) > 50))
      expect(Math.abs(gapAtTime(match, time) - (distance > place ? lost : 0))).toBeLessThan(150_000);
    const { point, loss } = largestLoss(match);
    expect(Math.abs(point.distance - place)).toBeLessThan(15);
    expect(loss / lost).toBeGreaterThan(0.8);
    const sectors = sectorTimes(match, match.at(-1).distance, 3);
    expect(sectors[0] + sectors[1] + sectors[2]).toBe(slow.end - slow.start);
  });
});

describe('with a bad GPS', () => {
  const driven = drive(TRACKS.oval, PACES);
  const fixes = fixesOf(driven);
  const isNear = (time, start, before, after) => time > start - before && time < start + after;

  it('leaves out zeros, jumps, and an old position at the start', () => {
    const spoilt = fixes.map((fix, count) => {
      if (count < 3) return { ...fix, latitude: 48.1, longitude: 11.5 };
      if (count % 37 === 0 || (count > 300 && count < 310)) return { ...fix, latitude: 0, longitude: 0 };
      if (count % 53 === 0) return { ...fix, latitude: fix.latitude + 0.002 };
      // A jump across the line, which is too small to be impossible.
      return isNear(fix.time, driven.starts[2], 0.35, -0.25) ? { ...fix, longitude: fix.longitude + 0.00015 } : fix;
    });
    const laps = lapsOf(runOf(spoilt));
    expectTimes(laps, driven.lapTimes);
    for (const { distance } of complete(laps))
      expect(Math.abs(distance / lengthOf(TRACKS.oval) - 1)).toBeLessThan(0.015);
  });

  it.each([
    ['a second', 0.5, 0.5, 0.05, false],
    ['two corners', 7, 7, 0.1, true],
  ])('survives a dropout of %s across the line', (_name, before, after, tolerance, isEstimated) => {
    // Only if the driver keeps one pace can the time of a crossing be known from the other laps.
    const even = drive(TRACKS.oval, [1, 1, 1, 1].map(atPace));
    const laps = lapsOf(runOf(fixesOf(even).filter(({ time }) => !isNear(time, even.starts[2], before, after))));
    expectTimes(laps, even.lapTimes, tolerance);
    expect(complete(laps).map((lap) => lap.isEstimated)).toEqual([false, isEstimated, isEstimated, false]);
  });

  it('takes no estimated lap for the best', () => {
    const laps = lapsOf(runOf(fixes.filter(({ time }) => !isNear(time, driven.starts[2], 3, 3))));
    expect(bestOf(laps).number).toBe(4);
  });

  it('matches a lap through a dropout as the reference lap was driven', () => {
    const even = drive(TRACKS.oval, [1, 1].map(atPace));
    const run = runOf(fixesOf(even).filter(({ time }) => !isNear(time, even.starts[1] + 9, 7, 7)));
    const [whole, gapped] = complete(lapsOf(run)).map((lap) => ({ ...lap, mileage: run.mileage }));
    const own = matchLaps(whole, whole);
    const match = matchLaps(gapped, whole);
    for (const { time, distance } of own)
      expect(
        Math.abs(interpolate(match, 'time', time - whole.start + gapped.start, 'distance') - distance),
      ).toBeLessThan(4);
  });

  it.each([
    [5, ['timed', 'timed', 'timed', 'timed']],
    [20, ['timed', 'long', 'timed']],
  ])('handles a car that once passes %i m beside the line', (metres, kinds) => {
    const aside = (time) => (10 + metres) * Math.max(0, 1 - ((time - driven.starts[2]) / 2.5) ** 2) ** 2;
    const placeAt = (time) => [driven.placeAt(time)[0], driven.placeAt(time)[1] - aside(time)];
    expect(complete(lapsOf(runOf(fixesOf({ ...driven, placeAt })))).map(({ kind }) => kind)).toEqual(kinds);
  });

  it('takes a fix that the bus repeats only once, also with the latitude in a later message', () => {
    const repeated = fixes.flatMap((fix) =>
      [0, 0.02, 0.04, 0.06, 0.08].map((delay) => ({ ...fix, time: fix.time + delay })),
    );
    expectTimes(lapsOf(runOf(repeated, 0.001)), driven.lapTimes);
  });

  it('finds the circuit with one fix a second', () => {
    const even = drive(TRACKS.oval, [1, 1, 1, 1].map(atPace));
    const run = runOf(fixesOf(even, { rate: 1 }));
    expectTimes(lapsOf(run, findStartLine(run.mileage)), even.lapTimes, 0.15);
  });

  it('gives the same path however the samples are cut into parts', () => {
    const path = new GpsPath();
    for (let first = 0; first < fixes.length; first += 7) {
      const part = fixes.slice(first, first + 7);
      path.add(column(part, 'latitude'), column(part, 'longitude'), 1e6 * part.at(-1).time);
    }
    path.add(column([], 'latitude'), column([], 'longitude'), Infinity);
    expect(path.points).toEqual(runOf(fixes).mileage);
  });
});

it('counts a car that stands on the line once, and takes neither of its two laps for the best', () => {
  // The receiver's offset puts the car on the line when it is 1.5 m before it.
  const standing = (speed, metres) => (Math.abs(metres - (lengthOf(TRACKS.oval) - 1.5)) < 0.2 ? 0.01 : speed);
  const driven = drive(TRACKS.oval, [atPace(0.8), standing, atPace(1), atPace(0.9)]);
  const laps = complete(lapsOf(runOf(fixesOf(driven))));
  expect(laps.map(({ kind }) => kind)).toEqual(['timed', 'in', 'out', 'timed']);
  expect(bestOf(laps).number).toBe(4);
  expect(Math.abs(laps[1].distance + laps[2].distance - 2 * lengthOf(TRACKS.oval))).toBeLessThan(15);
});

it('marks a lap with a stop far from the line', () => {
  const driven = drive(TRACKS.oval, [atPace(1), (speed, metres) => (metres === 200 ? 0.01 : speed), atPace(1)]);
  expect(complete(lapsOf(runOf(fixesOf(driven)))).map(({ kind }) => kind)).toEqual(['timed', 'stop', 'timed']);
});

it('puts its line on the circuit, and not on the way from the paddock', () => {
  const circuit = drive(TRACKS.oval, PACES);
  const entry = circuit.placeAt(0);
  const placeAt = (time) => (time < 40 ? [entry[0] - 5 * (40 - time), entry[1]] : circuit.placeAt(time - 40));
  const run = runOf(fixesOf({ placeAt, end: circuit.end + 40 }));
  const line = findStartLine(run.mileage);
  expect(metresBetween(centreOf(line), degreesOf([0, 0]))).toBeLessThan(80);
  expect(complete(lapsOf(run, line))).toHaveLength(4);
  expect(findStartLine(run.mileage.slice(0, 500))).toBeUndefined();
});

it('times runs from a start line to a finish line, and not the way back', () => {
  const driven = drive(trackOf(120, [4, 180], 140, [4, 180], 20), [atPace(1), atPace(0.8)]);
  const run = runOf(fixesOf(driven));
  const [starts, finishes] = [0, 75].map((east) => crossingsOf(run.mileage, lineOf([east, 10], [east, -10])));
  const timeAt = (east, from) => {
    let time = from - 0.5;
    while (driven.placeAt(time)[0] < east - 1.5) time += 0.001;
    return time;
  };
  const expected = driven.starts.slice(0, 2).map((start) => timeAt(75, start) - timeAt(0, start));
  expectTimes(sprintLaps(run, starts, finishes).slice(0, 2), expected);
});

it.each([-1.2, 0, 1])(
  'times an acceleration run from its launch, if the GPS sees the staged car %d m along',
  (offset) => {
    // The fixtures' receiver is 1.5 m off towards the east. The car stands 0.3 m behind the line, and then gains 7 m/s each second.
    const placeAt = (time) => [offset - 1.5 + 3.5 * Math.max(0, time - 20) ** 2, 0];
    const run = runOf(fixesOf({ placeAt, end: 26 }, { jitter: 0.1 }));
    const [starts, finishes] = [0, 75.3 + offset].map((east) =>
      crossingsOf(run.mileage, lineOf([east, 10], [east, -10])),
    );
    expectTimes(sprintLaps(run, starts, finishes), [Math.sqrt(75.3 / 3.5) - Math.sqrt(0.3 / 3.5)], 0.06);
  },
);

it('tells of an evenly slower lap only what it lost in one corner', () => {
  const run = runOf(fixesOf(drive(TRACKS.oval, [1, 0.9].map(atPace))));
  const [fast, slow] = complete(lapsOf(run)).map((lap) => ({ ...lap, mileage: run.mileage }));
  // 80 m at 19.7 m/s take 4.06 s.
  expect(largestLoss(matchLaps(slow, fast)).loss / 1e6).toBeCloseTo(4.06 / 9, 1);
});
