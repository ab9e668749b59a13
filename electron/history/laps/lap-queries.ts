import { LRUCache } from 'lru-cache';
import type { Lap, LapComparison, LapSpan, LapTable, LapValue, MatchPoint } from '../../../shared/api/laps';
import type { SeriesInfo } from '../../../shared/api/results';
import { UserError } from '../../../shared/errors';
import { gapOf, sectorTimes } from '../../../shared/laps/gaps';
import { bestOf } from '../../../shared/laps/laps';
import { matchLaps, mileageOfLap, type DrivenLap } from '../../../shared/laps/match';
import { indexAtTime } from '../../../shared/laps/path';
import { lineAcross } from '../../../shared/laps/start-line';
import { SeriesLookup } from '../../../shared/series/series-id';
import { findRoles, type Roles } from '../../../shared/starter/roles';
import { SECOND } from '../../../shared/text/time';
import type { LapColumn, LapSettings, Line } from '../../../shared/workspace/workspace';
import type { SampleStore } from '../sample-store';
import { describeColumn, lapValue } from './lap-columns';
import { LapFinder, type FoundLaps, type LapInputs } from './lap-finder';

/** What a recording knows of its series. */
export interface KnownSeries {
  readonly list: () => readonly SeriesInfo[];
  readonly hasData: (id: string) => boolean;
}

const MAX_CACHED = 20_000;
/** A lap's integral needs the first sample after its end. So a live lap's columns are worked out again after this time. */
const SETTLING_TIME = 3 * SECOND;
const NO_DISTANCE =
  'Comparing laps needs a GPS position, or a signal in km/h, mph or m/s that is named like vehicle speed. Choose one in the lap settings.';

function energyColumnOf({ packVoltage, packCurrent, dcVoltage, dcCurrent }: Roles): LapColumn | null {
  const [voltage, current] = packVoltage && packCurrent ? [packVoltage, packCurrent] : [dcVoltage, dcCurrent];
  // Without units, the product could be anything.
  return voltage?.unit && current?.unit ? { measure: 'energy', series: current.id, voltage: voltage.id } : null;
}

/** Answers the questions about one recording's laps. What it has worked out for a complete lap is kept. */
export class LapQueries {
  private finder?: LapFinder;
  private series?: { lookup: SeriesLookup; roles: Roles; rows: number };
  private readonly values = new LRUCache<string, { value: LapValue | null }>({ max: MAX_CACHED });
  private readonly sectors = new LRUCache<string, number[]>({ max: MAX_CACHED });

  constructor(
    private readonly store: SampleStore,
    private readonly known: KnownSeries,
    private readonly isLive: boolean,
  ) {}

  /** It works until the `deadline`, and then gives a rough table. */
  table(settings: LapSettings, deadline = Infinity): LapTable {
    const { lookup, roles } = this.seriesOfRun();
    const finder = this.finderFor(settings);
    let isRough = !finder.read(deadline);
    const found: FoundLaps = isRough ? { laps: [] } : finder.find(settings);
    const best = bestOf(found.laps);
    // Sectors are laid out on a lap whose whole path is known.
    const base = best?.distance ? (bestOf(found.laps.filter(({ hasDropout }) => !hasDropout)) ?? best) : undefined;

    const valueOf = (column: LapColumn, lap: LapSpan): LapValue | null => {
      if (lap.kind === 'current') return null;
      const key = JSON.stringify([column, lap.start, lap.end, this.isLive && finder.run.end < lap.end + SETTLING_TIME]);
      if (!this.values.has(key) && !isRough) {
        this.values.set(key, { value: lapValue(this.store, column, lap) });
        isRough = performance.now() > deadline;
      }
      return this.values.get(key)?.value ?? null;
    };
    const laps = found.laps.map((lap): Lap => ({
      ...lap,
      ...(base && lap.number > 0 ? this.against(lap, base, best!, settings.sectors) : { sectors: [] }),
      values: settings.columns.map((column) => valueOf(column, lap)),
    }));
    return {
      laps,
      best: best?.number ?? null,
      sectorCount: base ? settings.sectors : 0,
      columns: settings.columns.map((column) => describeColumn(column, lookup.infoOf(column.series)?.unit ?? '')),
      start: found.start ?? null,
      finish: found.finish ?? null,
      energyColumn: energyColumnOf(roles),
      advice: found.advice ?? null,
      lacksSignals: found.lacksSignals ?? false,
      isRough,
    };
  }

  /** A line across the track, where the car was at a time. */
  lineAt(settings: LapSettings, time: number): Line {
    const finder = this.finderFor(settings);
    finder.read(Infinity);
    const line = finder.points.length > 0 && lineAcross(finder.points, indexAtTime(finder.points, time));
    if (!line) throw new UserError('A line needs a place where the car moves, with a GPS position.');
    return line;
  }

  /** `other` is the run of the reference lap, which may be this one. Null if this run has no such lap. */
  compare(settings: LapSettings, number: number, other: LapQueries, referenceNumber: number): LapComparison | null {
    const { laps, start, finish } = this.findAll(settings);
    const lap = laps.find((found) => found.number === number);
    if (!lap) return null;
    const otherLaps = other === this ? laps : other.findAll({ ...settings, start, finish }, start).laps;
    const reference = otherLaps.find((found) => found.number === referenceNumber && found.isComplete);
    if (!reference)
      throw new UserError(`The reference run has no complete lap ${referenceNumber}. Choose another reference lap.`);
    if (!reference.distance || lap.distance === null) throw new UserError(NO_DISTANCE);
    const driven = other.driven(reference);
    return { lap, reference, match: matchLaps(this.driven(lap), driven), referenceMileage: mileageOfLap(driven) };
  }

  /** If the run is not timed at `requiredLine`, it is of another track, and has no laps to compare. */
  private findAll(settings: LapSettings, requiredLine?: Line): FoundLaps {
    const finder = this.finderFor(settings);
    finder.read(Infinity);
    const found = finder.find(settings);
    return requiredLine && found.start !== requiredLine ? { laps: [] } : found;
  }

  private driven({ start, end, isComplete }: LapSpan): DrivenLap {
    return { start, end, isComplete, mileage: this.finder!.run.mileage };
  }

  private against(lap: LapSpan, base: LapSpan, best: LapSpan, sectorCount: number): Pick<Lap, 'sectors' | 'liveGap'> {
    const matchWith = (other: LapSpan): MatchPoint[] => matchLaps(this.driven(lap), this.driven(other));
    const timeSectors = (match: MatchPoint[]): number[] => sectorTimes(match, base.distance!, sectorCount);
    if (lap.kind === 'current') {
      const match = matchWith(best);
      return { sectors: timeSectors(base === best ? match : matchWith(base)), liveGap: gapOf(match, match.at(-1)!) };
    }
    const key = [lap.start, lap.end, lap.distance, base.start, base.end, base.distance, sectorCount].join();
    if (!this.sectors.has(key)) this.sectors.set(key, timeSectors(matchWith(base)));
    return { sectors: this.sectors.get(key)! };
  }

  /** Looked at again whenever a live run has doubled in length, since a signal may start late. */
  private seriesOfRun(): { lookup: SeriesLookup; roles: Roles } {
    const rows = this.store.reader.rowCount;
    if (!this.series || rows > 2 * this.series.rows) {
      const list = this.known.list();
      this.series = { lookup: new SeriesLookup(list), roles: findRoles(list, this.known.hasData), rows };
    }
    return this.series;
  }

  private finderFor({ source, signal, latitude, longitude, speed }: LapSettings): LapFinder {
    const { lookup, roles } = this.seriesOfRun();
    const speedSeries = speed === undefined ? (roles.speed ?? roles.wheelSpeed) : lookup.infoOf(speed);
    const inputs: LapInputs = {
      latitude: latitude ?? roles.latitude?.id,
      longitude: longitude ?? roles.longitude?.id,
      speed: source !== 'gps' && speedSeries ? { id: speedSeries.id, unit: speedSeries.unit } : undefined,
      signal: source === 'signal' ? signal : undefined,
    };
    if (JSON.stringify(inputs) !== JSON.stringify(this.finder?.inputs)) {
      this.finder = new LapFinder(this.store, inputs, this.isLive);
      this.sectors.clear();
    }
    return this.finder!;
  }
}
