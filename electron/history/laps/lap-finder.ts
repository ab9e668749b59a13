import type { LapSpan } from '../../../shared/api/laps';
import type { SeriesInfo } from '../../../shared/api/results';
import { crossingsOf } from '../../../shared/laps/crossings';
import { circuitLaps, sprintLaps, type Run } from '../../../shared/laps/laps';
import { centreOf } from '../../../shared/laps/line-visits';
import { GpsPath, indexAtDistance, isAfterDropout, type PathPoint } from '../../../shared/laps/path';
import { metresBetween } from '../../../shared/laps/position';
import { crossingsAt, LapSignal, Odometer, speedFactorOf } from '../../../shared/laps/signal-laps';
import { findStartLine, FIRST_SEARCH_METRES } from '../../../shared/laps/start-line';
import type { LapSettings, Line } from '../../../shared/workspace/workspace';
import type { SampleStore } from '../sample-store';
import type { Scan } from '../scan';
import { scanSeries } from './series-scan';

/** The series that laps and their distances come from. */
export interface LapInputs {
  readonly latitude?: string;
  readonly longitude?: string;
  readonly speed?: Pick<SeriesInfo, 'id' | 'unit'>;
  readonly signal?: string;
}

export interface FoundLaps {
  readonly laps: LapSpan[];
  readonly start?: Line;
  readonly finish?: Line;
  readonly advice?: string;
  readonly lacksSignals?: boolean;
}

/** A line that is further from all of the run is of another track. */
const MAX_LINE_METRES = 500;
/** A live run's circuit is sought again each time that the car has gone this far. A longer search is repeated less often. */
const SEARCH_STEP_METRES = 25;
const NO_SAMPLES = { time: [], value: [] };

const NO_GPS =
  'No GPS position was found. Laps look for signals in degrees that are named like latitude and longitude, or gps_lat and gps_lon. ' +
  'In the settings of the Laps panel, choose yours, or take laps from a beacon, a lap counter or markers.';
const NO_CIRCUIT =
  'The car has not passed the same place twice. For autocross or acceleration, set a start line and a finish line on the track.';

/** Reads what laps need from a recording, follows it as it grows, and finds the laps for any settings. */
export class LapFinder {
  private readonly path = new GpsPath();
  private readonly signal = new LapSignal();
  private readonly odometer?: Odometer;
  private readonly scans: Scan[] = [];
  /** The last search for the circuit, by the most metres that it may take in. */
  private readonly searches = new Map<number, { metres: number; line: Line | undefined }>();

  constructor(
    private readonly store: SampleStore,
    readonly inputs: LapInputs,
    private readonly isLive: boolean,
  ) {
    const { latitude, longitude, speed, signal } = inputs;
    if (latitude && longitude)
      this.scans.push(
        scanSeries(store, [latitude, longitude], ([north, east], until) => this.path.add(north!, east!, until)),
      );
    if (signal) this.scans.push(scanSeries(store, [signal], ([samples]) => this.signal.add(samples!)));
    const factor = speed && speedFactorOf(speed.unit);
    if (!factor) return;
    const odometer = (this.odometer = new Odometer(factor));
    this.scans.push(scanSeries(store, [speed.id], ([samples]) => odometer.add(samples!)));
  }

  get points(): readonly PathPoint[] {
    return this.path.points;
  }

  get run(): Run {
    const { start = 0, end = 0 } = this.store.reader.span ?? {};
    const mileage = this.points.length > 0 ? this.points : (this.odometer?.points ?? []);
    return { start, end, mileage, isLive: this.isLive };
  }

  /** Reads on until the `deadline`. Returns whether all has been read. */
  read(deadline: number): boolean {
    if (!this.scans.every((scan) => scan.goOn(deadline) === 1)) return false;
    if (!this.isLive) this.path.add(NO_SAMPLES, NO_SAMPLES, Infinity);
    return true;
  }

  find(settings: LapSettings): FoundLaps {
    if (settings.source === 'gps') return this.findByGps(settings);
    const { signal } = this.inputs;
    const isByMarkers = settings.source === 'markers';
    const crossings = isByMarkers ? crossingsAt(this.store.reader.annotations().markers) : this.signal.crossings;
    if (crossings.length > 0) return { laps: circuitLaps(this.run, crossings) };
    if (isByMarkers)
      return { laps: [], advice: 'This run has no markers. Press M each time that the car crosses the line.' };
    const advice = signal
      ? `${signal} has not started a lap. A lap starts when a beacon signal rises, or when a lap counter counts up.`
      : 'Choose the signal of a beacon or a lap counter in the settings of the Laps panel.';
    return { laps: [], advice, lacksSignals: !signal };
  }

  private findByGps(settings: LapSettings): FoundLaps {
    const { points } = this;
    if (points.length === 0) return { laps: [], advice: this.whyNoPath(), lacksSignals: true };
    const metres = settings.start ? this.metresTo(settings.start) : 0;
    const isElsewhere = metres > MAX_LINE_METRES;
    const note = `The start line that is set is ${(metres / 1000).toFixed(1)} km from this run`;
    const start = (isElsewhere ? undefined : settings.start) ?? this.ownLine();
    const finish = isElsewhere ? undefined : settings.finish;
    if (!start) return { laps: [], finish, advice: isElsewhere ? `${note}. ${NO_CIRCUIT}` : NO_CIRCUIT };
    const starts = crossingsOf(points, start);
    const laps = finish ? sprintLaps(this.run, starts, crossingsOf(points, finish)) : circuitLaps(this.run, starts);
    const missed = starts.length === 0 ? 'the start line' : 'the finish line after the start line';
    const dropouts = laps.length === 0 && points.some((_, index) => isAfterDropout(points, index));
    const where = dropouts ? 'the car drives and the GPS has a fix, since this run has dropouts' : 'the car drives';
    const advice = laps.length === 0 ? `The car has not crossed ${missed}. Set the line where ${where}.` : undefined;
    return { laps, start, finish, advice: isElsewhere ? `${note}, so Pitwall has chosen another.` : advice };
  }

  private whyNoPath(): string {
    const { latitude, longitude } = this.inputs;
    if (!latitude || !longitude) return NO_GPS;
    if (this.path.isOutOfRange)
      return `${latitude} and ${longitude} are not in degrees. Check their scale in the definitions.`;
    return `${latitude} and ${longitude} have given no position. A GPS without a fix sends 0, 0.`;
  }

  private metresTo(line: Line): number {
    const centre = centreOf(line);
    return this.points.reduce((least, point) => Math.min(least, metresBetween(centre, point)), Infinity);
  }

  /** It depends only on the distance driven, in whole steps, so that a live run and its replay get the same line. */
  private ownLine(): Line | undefined {
    const { points } = this;
    const driven = points.at(-1)!.distance;
    for (let limit = FIRST_SEARCH_METRES; ; limit *= 2) {
      const step = SEARCH_STEP_METRES * (limit / FIRST_SEARCH_METRES) ** 2;
      const metres = Math.min(limit, step * Math.floor(driven / step));
      if (this.searches.get(limit)?.metres !== metres)
        this.searches.set(limit, { metres, line: findStartLine(points.slice(0, indexAtDistance(points, metres) + 1)) });
      const { line } = this.searches.get(limit)!;
      if (line || driven <= limit) return line;
    }
  }
}
