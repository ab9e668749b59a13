import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Handlers } from '../../shared/api/requests';
import type { DefinitionSource, Notice, TimelineStatus } from '../../shared/api/status';
import type { Binding } from '../../shared/catalog/binding';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { plural } from '../../shared/text/plural';
import type { Capture } from '../engine/capture';
import type { Overview } from '../history/history';
import { EXTENSION, isRecording } from '../recording/format';
import { foldLog } from '../recording/recovery';
import { WorkerClient } from '../worker-client';

interface Shown {
  readonly path: string;
  readonly title: string;
  /** Set while the recording is being made. */
  readonly capture?: Capture;
  /** Holds the recording that a log was imported into. */
  readonly scratchFolder?: string;
}

type Query =
  'seriesList' | 'readings' | 'traces' | 'frames' | 'events' | 'busReports' | 'messageState' | 'storedDefinitions';

/** The recording on the timeline. Live values come from the engine, and all else from the history worker. */
export class Viewer {
  importing: string | null = null;
  /** It counts from the next time that the recording is decoded. */
  definitionSource: DefinitionSource = 'newest';
  private readonly history: WorkerClient<'history'>;
  private importer?: WorkerClient<'importer'>;
  private shown?: Shown & { overview: Overview; bytes: number };
  private bindings = new Map<string, Binding>();
  private source = 0;
  private version = 0;
  private damagedFrames = 0;

  constructor(private readonly notice: (severity: Notice['severity'], text: string) => void) {
    this.history = new WorkerClient('history', (reason) => notice('error', reason));
  }

  get isLive(): boolean {
    return this.shown?.capture !== undefined;
  }

  get timeline(): TimelineStatus | null {
    if (!this.shown) return null;
    const { title, capture, overview, bytes } = this.shown;
    const { epoch, start, end, frames, eventCount, lost, malformed, unsent, stored } = overview;
    const common = { source: this.source, version: this.version, title, epoch, stored, live: this.isLive };
    if (!capture)
      return { ...common, start, end, frames, bytes, eventCount, lost: lost + this.damagedFrames, malformed, unsent };
    const { progress, counts } = capture.intake;
    const size = { frames: progress.frames, bytes: progress.bytes, eventCount: progress.events };
    return { ...common, ...size, ...counts, start: 0, end: capture.clock.now() };
  }

  showLive(path: string, capture: Capture): Promise<void> {
    return this.show({ path, title: basename(path), capture });
  }

  /** A foreign log is imported into a temporary recording, and is never changed. */
  async showFile(path: string): Promise<void> {
    const title = basename(path);
    if (isRecording(path)) {
      foldLog(path);
      return this.show({ path, title });
    }
    const scratchFolder = mkdtempSync(join(tmpdir(), 'pitwall-'));
    const importer = (this.importer = new WorkerClient('importer'));
    this.importing = title;
    try {
      const to = join(scratchFolder, `import${EXTENSION}`);
      for (const warning of await importer.call('convert', { from: path, to })) this.notice('warning', warning);
      await this.show({ path: to, title, scratchFolder });
    } catch (error) {
      rmSync(scratchFolder, { recursive: true, force: true });
      throw error;
    } finally {
      this.importing = null;
      await importer.terminate();
    }
  }

  async setDefinitions(files: readonly DefinitionFile[]): Promise<void> {
    await Promise.all([this.history.call('setDefinitions', files), this.decodeAnew()]);
  }

  bind(bus: string, binding: Binding): Promise<void> {
    this.bindings.set(bus, binding);
    return this.decodeAnew();
  }

  async decodeAnew(): Promise<void> {
    const { shown, definitionSource: source, bindings } = this;
    if (!shown) return;
    shown.overview = await this.history.call('open', {
      path: shown.path,
      live: this.isLive,
      source,
      bindings,
    });
    this.version++;
  }

  async showNothing(): Promise<void> {
    const { shown } = this;
    this.shown = undefined;
    if (!this.history.hasEnded) await this.history.call('close');
    removeScratch(shown);
  }

  cancelImport(): void {
    void this.importer?.terminate();
  }

  async close(): Promise<void> {
    await this.showNothing();
    await this.history.terminate();
  }

  readonly queries: Handlers<Query> = {
    seriesList: (params) =>
      this.shown
        ? this.monitorAt(params.at).call('seriesList', this.timed(params))
        : this.history.call('declaredSeries', params),
    readings: (params) =>
      this.shown ? this.monitorAt(params.at).call('readings', this.timed(params)) : params.series.map(() => null),
    frames: (params) => {
      if (!this.shown) return { total: 0, first: 0, cursor: -1, rows: [] };
      if (params.mode === 'byId') return this.monitorAt(params.at).call('framesById', this.timed(params));
      return this.checked(this.history.call('framesInOrder', this.timed(params)));
    },
    traces: (params) =>
      this.shown
        ? this.checked(this.history.call('traces', params))
        : params.series.map(() => ({ time: new Float64Array(), value: new Float64Array() })),
    busReports: (params) => (this.shown ? this.monitorAt(params.at).call('busReports', this.timed(params)) : []),
    messageState: (params) => (this.shown ? this.monitorAt(params.at).call('messageState', this.timed(params)) : null),
    storedDefinitions: () => this.history.call('storedDefinitions'),
    events: () => (this.shown ? this.history.call('events') : []),
  };

  private async show(next: Shown): Promise<void> {
    const { path, capture } = next;
    const decoding = { source: 'newest' as const, bindings: new Map<string, Binding>() };
    const overview = await this.history.call('open', { path, live: capture !== undefined, ...decoding });
    this.definitionSource = decoding.source;
    this.bindings = decoding.bindings;
    removeScratch(this.shown);
    this.shown = { ...next, overview, bytes: statSync(path).size };
    this.damagedFrames = 0;
    this.source++;
    this.version++;
  }

  private monitorAt(at: number | null): WorkerClient<'engine' | 'history'> {
    return (at === null && this.shown?.capture?.intake.engine) || this.history;
  }

  private timed<Params extends { at: number | null }>(params: Params): Params & { at: number } {
    return { ...params, at: params.at ?? this.timeline?.end ?? 0 };
  }

  /** Damage shows only when its block is read. */
  private async checked<Result>(query: Promise<Result>): Promise<Result> {
    const { shown } = this;
    const [result, damaged] = await Promise.all([query, this.history.call('damagedFrames')]);
    if (shown && shown === this.shown && damaged > this.damagedFrames) {
      this.damagedFrames = damaged;
      this.notice('error', `${shown.title} is damaged: ${plural(damaged, 'frame')} cannot be read. The rest is shown.`);
    }
    return result;
  }
}

function removeScratch(shown: Shown | undefined): void {
  if (shown?.scratchFolder) rmSync(shown.scratchFolder, { recursive: true, force: true });
}
