import { createHash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';
import { busesDecoding } from '../../shared/catalog/binding';
import type { Message } from '../../shared/catalog/model';
import { Feeders } from '../../shared/series/feeders';
import type { SeriesDecoder } from '../../shared/series/series-decoder';
import { SENT_SUFFIX } from '../../shared/series/series-id';
import { Field, summarise, SUMMARY_SIZE } from '../../shared/series/summary';
import { connect, isInWalMode, prepared, SUMMARIES_SCHEMA, type Connection } from './format';

const STORING_TURN_MS = 3;

/** Chapter n has the slices whose ids are 16 n + 1 to 16 n + 16. */
export const SLICES_OF_CHAPTER = 16;

const NUMBERS = SLICES_OF_CHAPTER * SUMMARY_SIZE;
/** One series takes about 40 bytes a slice, so this keeps them all to 2 bytes a frame. */
const FRAMES_FOR_SERIES = 20;
const MOST_SERIES = 20_000;

const digest = (value: unknown): Buffer =>
  createHash('sha256')
    .update(JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part)))
    .digest();

/** Names a series together with all that its values depend on, so that a stored summary is never of other definitions. */
export class SummaryKeys {
  private readonly feeders: Feeders;
  private readonly layouts = new Map<Message, string>();
  private known = { buses: 0, keys: new Map<string, number>() };

  constructor(private readonly decoder: SeriesDecoder) {
    this.feeders = new Feeders(decoder.frames.messages);
  }

  /** Nothing if several sets of definitions decode the recording. */
  of(id: string): number | undefined {
    const { eras, buses, catalog } = this.decoder.frames;
    if (eras.length > 1) return undefined;
    if (this.known.buses !== buses.length || this.known.keys.size > MOST_SERIES)
      this.known = { buses: buses.length, keys: new Map() };
    const { keys } = this.known;
    if (!keys.has(id)) {
      const layouts = [...this.feeders.of(id)].map((message) => [
        this.layoutOf(message),
        this.decoder.buses.isSplit(message, id.endsWith(SENT_SUFFIX)),
      ]);
      keys.set(id, digest([id, layouts, buses.map((bus) => busesDecoding(catalog, bus))]).readUIntBE(0, 6));
    }
    return keys.get(id);
  }

  private layoutOf(message: Message): string {
    if (!this.layouts.has(message)) {
      const { minimumLength, signals, channels, alsoMatches } = message;
      const rivals = this.decoder.frames.catalog.messages
        .filter((other) => other.id === message.id || alsoMatches === 'pgn')
        .map((other) => [other === message, other.bus, other.id, other.extended, other.alsoMatches]);
      const paths = channels.map(({ path, signals, source }) => (source ? [path, signals, source] : [path, signals]));
      this.layouts.set(message, digest([rivals, minimumLength, signals, paths]).toString('base64'));
    }
    return this.layouts.get(message)!;
  }
}

export function chapterOf(sliceId: number): number {
  return Math.floor((sliceId - 1) / SLICES_OF_CHAPTER);
}

export function packSummaries(summaries: Float64Array): Uint8Array {
  return deflateSync(summaries, { level: 1, windowBits: 11, memLevel: 4, chunkSize: 16 * NUMBERS });
}

export function storeSummaries(database: Connection, chapter: number, byKey: ReadonlyMap<number, Uint8Array>): void {
  database.transaction(() => {
    database.exec(SUMMARIES_SCHEMA);
    for (const [key, data] of byKey)
      prepared(database, 'REPLACE INTO summaries VALUES (?, ?, ?)').run(chapter, key, data);
  })();
}

/** For a closed recording. Summaries only save time, so a file that cannot be written stays as it is. */
export function addSummariesToFile(path: string, byChapter: ReadonlyMap<number, Map<number, Uint8Array>>): void {
  let database: Connection | undefined;
  try {
    if (byChapter.size === 0 || isInWalMode(path)) return;
    const opened = (database = connect(path, { fileMustExist: true, timeout: 0 }));
    opened.transaction(() => byChapter.forEach((byKey, chapter) => storeSummaries(opened, chapter, byKey)))();
  } catch {
    // They are worked out again at the next opening.
  } finally {
    database?.close();
  }
}

/** Nothing if it is damaged. A count of NaN marks a slice that it does not cover. */
export function unpackSummaries(data: Uint8Array): Float64Array | undefined {
  try {
    const bytes = inflateSync(data, { maxOutputLength: 8 * NUMBERS, chunkSize: 16 * NUMBERS });
    return bytes.length === 8 * NUMBERS ? new Float64Array(new Uint8Array(bytes).buffer) : undefined;
  } catch {
    return undefined;
  }
}

export function unknownSummaries(): Float64Array {
  return new Float64Array(NUMBERS).fill(NaN);
}

/** Summarises every series of each slice, and hands them over once their chapter has ended. */
export class Summariser {
  private keys?: SummaryKeys;
  private series = new Map<string, Float64Array>();
  private chapter = 0;
  private covered: number[] = [];
  private frames = 0;
  /** Of chapters that have ended. Packing all at once would hold up recording and alarms for half a second. */
  private readonly unstored: { chapter: number; id: string; summaries: Float64Array }[] = [];

  constructor(
    private readonly decoder: SeriesDecoder,
    private readonly store: (chapter: number, byKey: Map<number, Uint8Array>) => void,
    /** That the tail will have. Nothing if its first frames have been missed. */
    private sliceId?: number,
  ) {}

  /** Call it as frames join the tail, and pass their samples to `takeSample`. */
  addFrames(count: number): void {
    this.frames += count;
    this.storeUntil(performance.now() + STORING_TURN_MS);
  }

  takeSample(id: string, time: number, value: number): void {
    if (this.sliceId === undefined) return;
    let summaries = this.series.get(id);
    if (!summaries && this.series.size >= MOST_SERIES) return;
    if (!summaries) this.series.set(id, (summaries = new Float64Array(NUMBERS)));
    summarise(summaries, ((this.sliceId - 1) % SLICES_OF_CHAPTER) * SUMMARY_SIZE, time, value);
  }

  /** For when frames join the tail without their samples. The tail's slice then gets no summaries. */
  skipTail(): void {
    this.sliceId = undefined;
  }

  sealed(id: number): void {
    if (id === this.sliceId) this.covered.push((id - 1) % SLICES_OF_CHAPTER);
    this.chapter = chapterOf(id);
    if (id % SLICES_OF_CHAPTER === 0) this.endChapter();
    this.sliceId = id + 1;
  }

  flush(): void {
    this.endChapter();
    while (this.unstored.length > 0) this.storeUntil(Infinity);
  }

  /** The busiest series are kept, since they cost most to decode. */
  private endChapter(): void {
    const { series, covered, frames } = this;
    [this.series, this.covered, this.frames] = [new Map<string, Float64Array>(), [], 0];
    const countOf = (summaries: Float64Array): number =>
      covered.reduce((sum, place) => sum + summaries[place * SUMMARY_SIZE + Field.Count]!, 0);
    const kept = [...series]
      .map(([id, summaries]) => ({ id, summaries, count: countOf(summaries) }))
      .sort((a, b) => b.count - a.count)
      .slice(0, covered.length && frames / covered.length / FRAMES_FOR_SERIES);
    for (const { id, summaries } of kept) {
      for (let place = 0; place < SLICES_OF_CHAPTER; place++)
        if (!covered.includes(place)) summaries[place * SUMMARY_SIZE + Field.Count] = NaN;
      this.unstored.push({ chapter: this.chapter, id, summaries });
    }
  }

  /** Of one chapter. */
  private storeUntil(deadline: number): void {
    const chapter = this.unstored[0]?.chapter;
    if (chapter === undefined) return;
    const byKey = new Map<number, Uint8Array>();
    while (this.unstored[0]?.chapter === chapter && (byKey.size === 0 || performance.now() < deadline)) {
      const { id, summaries } = this.unstored.shift()!;
      const key = (this.keys ??= new SummaryKeys(this.decoder)).of(id)!;
      byKey.set(key, packSummaries(summaries));
    }
    this.store(chapter, byKey);
  }
}
