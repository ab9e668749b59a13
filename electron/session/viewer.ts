import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Handlers } from '../../shared/api/requests';
import type { DefinitionSource, Notice, TimelineStatus } from '../../shared/api/status';
import type { Binding } from '../../shared/catalog/binding';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import type { Capture } from '../engine/capture';
import type { Decoding, Overview } from '../history/history';
import type { Annotation } from '../recording/annotations';
import { EXTENSION, isRecording } from '../recording/format';
import { foldLog } from '../recording/recovery';
import { WorkerClient } from '../worker-client';

interface Shown {
  readonly path: string;
  /** Set while the recording is being made. */
  readonly capture?: Capture;
  /** The logs that it was imported from. */
  readonly originals?: readonly string[];
}

type Query =
  | 'seriesList'
  | 'readings'
  | 'traces'
  | 'frames'
  | 'events'
  | 'busReports'
  | 'busHealth'
  | 'messageState'
  | 'storedDefinitions'
  | 'activity'
  | 'find'
  | 'annotations';

/** The recording on the timeline. Live values come from the engine, and all else from the history worker. */
export class Viewer {
  /** It counts from the next time that the recording is decoded. */
  definitionSource: DefinitionSource = 'newest';
  private readonly history: WorkerClient<'history'>;
  private shown?: Shown & { overview: Overview; bytes: number };
  private bindings = new Map<string, Binding>();
  private source = 0;
  private version = 0;
  private annotationsVersion = 0;
  private damagedFrames = 0;

  constructor(private readonly notice: (severity: Notice['severity'], text: string) => void) {
    this.history = new WorkerClient('history', (reason) => notice('error', reason));
  }

  get isLive(): boolean {
    return this.shown?.capture !== undefined;
  }

  get originals(): readonly string[] {
    return this.shown?.originals ?? [];
  }

  get decoding(): (Decoding & { path: string; live: boolean }) | undefined {
    return (
      this.shown && { path: this.shown.path, live: this.isLive, source: this.definitionSource, bindings: this.bindings }
    );
  }

  get timeline(): TimelineStatus | null {
    if (!this.shown) return null;
    const { path, capture, overview, bytes } = this.shown;
    const { source, version, annotationsVersion } = this;
    const { epoch, start, end, frames, eventCount, lost, malformed, unsent, stored } = overview;
    const common = {
      source,
      version,
      annotationsVersion,
      path,
      title: basename(path, EXTENSION),
      epoch,
      stored,
      live: this.isLive,
    };
    if (!capture)
      return { ...common, start, end, frames, bytes, eventCount, lost: lost + this.damagedFrames, malformed, unsent };
    const { progress, counts } = capture.intake;
    const size = { frames: progress.frames, bytes: progress.bytes, eventCount: progress.events };
    return { ...common, ...size, ...counts, start: 0, end: capture.clock.now() };
  }

  showLive(path: string, capture: Capture): Promise<void> {
    return this.show({ path, capture });
  }

  showRecording(path: string, originals?: readonly string[]): Promise<void> {
    if (!isRecording(path)) throw new UserError(`${path} is damaged. Delete it, and open its log again.`);
    foldLog(path);
    return this.show({ path, originals });
  }

  /** `capture` is the one that writes the recording, if any does. */
  async annotate(path: string, change: Annotation, capture?: Capture): Promise<void> {
    await (capture?.intake.engine?.call('annotate', change) ?? this.history.call('annotate', { path, change }));
    this.annotationsVersion++;
  }

  async setDefinitions(files: readonly DefinitionFile[]): Promise<void> {
    await Promise.all([this.history.call('setDefinitions', files), this.decodeAnew()]);
  }

  bind(bus: string, binding: Binding): Promise<void> {
    this.bindings.set(bus, binding);
    return this.decodeAnew();
  }

  async decodeAnew(): Promise<void> {
    const { shown, decoding } = this;
    if (!shown) return;
    shown.overview = await this.history.call('open', decoding);
    this.version++;
  }

  async showNothing(): Promise<void> {
    this.shown = undefined;
    if (!this.history.hasEnded) await this.history.call('close');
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
    busHealth: (params) => (this.shown ? this.monitorAt(params.at).call('busHealth', this.timed(params)) : []),
    messageState: (params) => (this.shown ? this.monitorAt(params.at).call('messageState', this.timed(params)) : null),
    storedDefinitions: () => this.history.call('storedDefinitions'),
    events: () => (this.shown ? this.history.call('events') : []),
    activity: (params) =>
      this.shown
        ? this.history.call('activity', params)
        : { ...params, frames: new Float64Array(), errors: new Float64Array(), isRough: false },
    find: (params) => (this.shown ? this.checked(this.history.call('find', this.timed(params))) : null),
    annotations: () => (this.shown ? this.history.call('annotations') : { markers: [], notes: '' }),
  };

  private async show(next: Shown): Promise<void> {
    const { path, capture } = next;
    const decoding = { source: 'newest' as const, bindings: new Map<string, Binding>() };
    const overview = await this.history.call('open', { path, live: capture !== undefined, ...decoding });
    this.definitionSource = decoding.source;
    this.bindings = decoding.bindings;
    this.shown = { ...next, overview, bytes: statSync(path).size };
    this.damagedFrames = 0;
    this.source++;
    this.annotationsVersion++;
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
      this.notice(
        'error',
        `${basename(shown.path)} is damaged: ${plural(damaged, 'frame')} cannot be read. The rest is shown.`,
      );
    }
    return result;
  }
}
