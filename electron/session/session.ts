import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { DefinitionSource, Status } from '../../shared/api/status';
import type { Binding, Bindings } from '../../shared/catalog/binding';
import { countRenumbered } from '../../shared/catalog/changes';
import type { Catalog } from '../../shared/catalog/model';
import { WHAT_IS_READ } from '../../shared/dialects/load-catalog';
import { messageOf, UserError } from '../../shared/errors';
import { MAX_SERIES_OF_MESSAGE, MAX_STREAMS } from '../../shared/series/monitor';
import { plural } from '../../shared/text/plural';
import { holdsDefinitions } from '../definitions/files';
import { Capture } from '../engine/capture';
import { isSameFile, statIfAny } from '../file-status';
import { installation } from '../installation';
import { findLogFiles } from '../logs/log-files';
import { NO_LOGS_IN } from '../logs/open-logs';
import { NOT_A_LOG } from '../logs/reading/content';
import type { Annotation } from '../recording/annotations';
import { isRecording } from '../recording/format';
import { foldLogsIn, isBeingWritten } from '../recording/recovery';
import { Bridging } from './bridging';
import { Checklist } from './checklist';
import { DiskDefinitions } from './disk-definitions';
import { newRecordingPath } from './files';
import { Imports } from './imports';
import { Jobs } from './jobs';
import { Notices } from './notices';
import { stopOutdated } from './sending';
import { recordingsFolder, Settings } from './settings';
import { Viewer } from './viewer';

const MOST_RECENT = 6;

interface Run {
  readonly capture: Capture;
  readonly path: string;
  readonly demo: boolean;
  toldOfLimits?: boolean;
}

/** The app behind the window, the same for the desktop and for `serve`. */
export class Session {
  readonly settings: Settings;
  readonly notices = new Notices();
  readonly viewer = new Viewer((severity, text) => this.notices.add(severity, text));
  readonly definitions = new DiskDefinitions({
    schedule: (change) => void this.orNotice(this.inTurn(change)),
    changed: (before) => this.followDefinitions(before),
    warn: (text) => this.notices.add('warning', text),
  });

  readonly jobs = new Jobs();
  readonly checklist = new Checklist();
  readonly bridging = new Bridging(this);

  private readonly imports = new Imports(this.jobs, (text) => this.notices.add('warning', text));
  private readonly linkBindings: Map<string, Binding>;
  private run?: Run;
  private changes: Promise<unknown> = Promise.resolve();

  constructor(settingsPath: string) {
    this.settings = new Settings(settingsPath);
    this.linkBindings = new Map(this.settings.values.bindings);
  }

  get capture(): Capture | undefined {
    return this.run?.capture;
  }

  get livePath(): string | undefined {
    return this.run?.path;
  }

  /** Never rejects: the window opens anyway, and shows what went wrong. */
  async start({ demo, files = [] }: { demo?: boolean; files?: readonly string[] }): Promise<void> {
    await this.orNotice(this.inTurn(() => foldLogsIn(recordingsFolder())));
    await this.orNotice(demo ? this.startDemo() : this.inTurn(() => this.restoreDefinitions()));
    if (files.length > 0) await this.orNotice(this.open(files));
  }

  status(): Status {
    const { run } = this;
    if (run?.capture.intake.progress.isMonitorFull && !run.toldOfLimits) {
      run.toldOfLimits = true;
      const limits = `${MAX_STREAMS} IDs, and ${MAX_SERIES_OF_MESSAGE} series of one message`;
      this.notices.add('warning', `The window follows only the first ${limits}. Every frame is still recorded.`);
    }
    const intake = run?.capture.intake;
    return {
      demo: run?.demo ?? false,
      definitions: this.definitions.status,
      links: run?.capture.links ?? [],
      lastAddress: this.settings.values.lastAddress ?? null,
      broadcasts: run?.capture.gate.repetitions ?? [],
      activities: run?.capture.gate.activities ?? [],
      sequence: this.checklist.status,
      bridge: this.bridging.bridge?.status ?? null,
      lastBroker: this.settings.values.broker ?? null,
      recording:
        run && intake
          ? {
              ...intake.counts,
              path: run.path,
              temporary: run.demo,
              duration: run.capture.clock.now(),
              frames: intake.progress.frames,
              bytes: intake.progress.bytes,
              problem: intake.problem,
            }
          : null,
      timeline: this.viewer.timeline,
      jobs: this.jobs.list,
      recent: this.settings.values.recent ?? [],
      notices: this.notices.list,
    };
  }

  async orNotice(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.notices.add('error', messageOf(error)));
  }

  /** Disarms every link, or those that `owner` armed, and says so. */
  disarm(reason: string, owner?: unknown): void {
    if (this.capture?.gate.disarmAll(reason, owner))
      this.notices.add('warning', `Disarmed, and sending stopped: ${reason}.`);
  }

  /** Tells definitions from logs by content. */
  async open(paths: readonly string[], add = false): Promise<void> {
    const isLog = (path: string): boolean => this.isLive(path) || !holdsDefinitions(path);
    const logs = paths.filter(isLog);
    const definitions = paths.filter((path) => !logs.includes(path));
    if (definitions.length > 0) await this.loadDefinitions(definitions, add);
    if (logs.length === 0) return;
    await this.openLogs(logs).catch((error: unknown) => {
      const text = messageOf(error);
      const nor = text.startsWith(NO_LOGS_IN)
        ? 'There are no definition files either'
        : text.includes(NOT_A_LOG) && 'Nor is it definitions';
      throw nor ? new UserError(`${text} ${nor}. ${WHAT_IS_READ}.`) : error;
    });
  }

  /** They also decode a recording that is shown, in place of its own. */
  loadDefinitions(paths: readonly string[], add = false): Promise<void> {
    return this.inTurn(async () => {
      const kept = add && !this.run?.demo ? this.definitions.paths : [];
      const definitions = await this.definitions.read([...new Set([...kept, ...paths.map((path) => resolve(path))])]);
      if (this.run?.demo) await this.endRun();
      this.viewer.definitionSource = 'disk';
      await this.definitions.use(definitions);
      this.remember({ definitions: [...definitions.paths] });
    });
  }

  removeDefinitions(path: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.run?.demo) return this.endRun();
      const kept = this.definitions.paths.filter((other) => other !== path);
      await this.definitions.use(kept.length > 0 ? await this.definitions.read(kept) : undefined);
      this.remember({ definitions: kept });
    });
  }

  acceptEdit(): Promise<void> {
    return this.inTurn(() => this.definitions.acceptEdit());
  }

  decodeWith(source: DefinitionSource): Promise<void> {
    return this.inTurn(() => {
      this.viewer.definitionSource = source;
      return this.viewer.decodeAnew();
    });
  }

  /** For a link it is recorded and remembered. For a file it lasts while that is shown. */
  bind(bus: string, binding: Binding): Promise<void> {
    return this.inTurn(async () => {
      const run = this.viewer.isLive ? this.run : undefined;
      if (run) {
        const delivered = run.capture.intake.bind(bus, binding);
        this.stopOutdatedSending();
        await delivered;
      }
      if (run && !run.demo) this.remember({ bindings: [...this.linkBindings.set(bus, binding)] });
      await this.viewer.bind(bus, binding);
    });
  }

  /** Importing waits for no turn, so links and definitions can change meanwhile. */
  async openLogs(typed: readonly string[]): Promise<void> {
    const paths = typed.map((path) => resolve(path));
    const only = paths.length === 1 && statIfAny(paths[0]!)?.isFile() ? paths[0] : undefined;
    this.imports.cancel();
    if (only && this.isLive(only)) return this.showLive();
    if (this.run && findLogFiles(paths).some(({ path }) => this.isLive(path)))
      throw new UserError('The running recording cannot be merged with others. Disconnect first.');
    const recording = only && isRecording(only) ? only : await this.imports.recordingOf(paths);
    if (!recording) return;
    await this.inTurn(async () => {
      // The demo's definitions would make wrong numbers of a real car's log.
      if (this.run?.demo) await this.endRun();
      await this.viewer.showRecording(recording, paths);
    });
    this.updateRecent((recent) =>
      [paths, ...recent.filter((other) => other.join() !== paths.join())].slice(0, MOST_RECENT),
    );
  }

  /** Without a `path`, the recording on the timeline. */
  annotate(change: Annotation, path = this.viewer.timeline?.path): Promise<void> {
    if (!path) throw new UserError('There is no recording to mark. Open a log, or add a link.');
    return this.viewer.annotate(path, change, this.isLive(path) ? this.capture : undefined);
  }

  /** `move` gives the recording's new path, or nothing if it is gone. The file is closed meanwhile. */
  moveRecording(path: string, move: () => Promise<string | undefined> | string): Promise<void> {
    return this.inTurn(async () => {
      if (this.isLive(path) || isBeingWritten(path))
        throw new UserError(`${path} is being recorded. Disconnect first.`);
      const { originals } = this.viewer;
      const wasShown = isSameFile(path, this.viewer.timeline?.path ?? '');
      if (wasShown) await this.viewer.showNothing();
      let now: string | undefined = path;
      try {
        now = await move();
        this.updateRecent((recent) =>
          recent
            .map((paths) => paths.flatMap((other) => (other === path ? (now ?? []) : other)))
            .filter((paths) => paths.length > 0),
        );
      } finally {
        if (wasShown && now) await this.viewer.showRecording(now, originals);
        else if (wasShown && this.run) await this.viewer.showLive(this.run.path, this.run.capture);
      }
    });
  }

  showLive(): Promise<void> {
    return this.inTurn(() => this.run && this.viewer.showLive(this.run.path, this.run.capture));
  }

  startDemo(): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) throw new UserError('Disconnect from the car before starting the demo.');
      await this.endRun();
      await this.definitions.use(await this.definitions.read([installation.demoCar]));
      await this.startRun(await this.openFirstLink(`sim:${installation.demoCar}`), true);
    });
  }

  connect(address: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) await this.run.capture.connect(address);
      else await this.startRun(await this.openFirstLink(address, this.linkBindings), false);
      this.remember({ lastAddress: address });
    });
  }

  disconnect(linkId: number): Promise<void> {
    // Not in turn: sending must stop at once, even while large definitions load.
    this.capture?.gate.disarm(linkId, 'the link was closed');
    return this.inTurn(async () => {
      this.notices.withdraw(this.capture?.links.find(({ id }) => id === linkId)?.address ?? '');
      await this.capture?.disconnect(linkId);
      if (!this.run || this.run.capture.links.length > 0) return;
      const { path, demo } = this.run;
      const wasShown = this.viewer.isLive;
      await this.endRun();
      if (demo) return;
      this.notices.add('info', `The recording is saved as ${path}`);
      if (wasShown) await this.viewer.showRecording(path);
    });
  }

  close(): Promise<void> {
    this.capture?.gate.disarmAll('Pitwall is closing');
    this.imports.cancel();
    const jobsEnded = this.jobs.cancelAll();
    return this.inTurn(() =>
      this.endRun().finally(() =>
        Promise.all([jobsEnded, this.bridging.switchOff(), this.viewer.close(), this.definitions.close()]),
      ),
    );
  }

  /** Changes of links, definitions and files happen one after another. Stopping and disarming never wait for them. */
  private inTurn(change: () => Promise<void> | void): Promise<void> {
    const turn = this.changes.then(change);
    this.changes = turn.catch(() => undefined);
    return turn;
  }

  private isLive(path: string): boolean {
    return this.run !== undefined && isSameFile(path, this.run.path);
  }

  private async openFirstLink(address: string, bindings?: Bindings): Promise<Capture> {
    const capture = new Capture(
      { notice: (severity, text, topic) => this.notices.add(severity, text, topic) },
      bindings,
    );
    try {
      await capture.connect(address);
      return capture;
    } catch (error) {
      await capture.close();
      throw error;
    }
  }

  private async startRun(capture: Capture, demo: boolean): Promise<void> {
    try {
      // A running demo ends here, and its commands with it: they must never reach a real car.
      await this.endRun();
      const path = newRecordingPath(demo ? mkdtempSync(join(tmpdir(), 'pitwall-')) : recordingsFolder());
      await capture.record(path, this.definitions.current);
      this.run = { capture, path, demo };
      this.bridging.followRun();
    } catch (error) {
      await capture.close();
      throw error;
    }
    await this.viewer.showLive(this.run.path, capture);
  }

  private async endRun(): Promise<void> {
    const { run } = this;
    if (!run) return;
    await run.capture.closeLinks();
    this.run = undefined;
    // The file can leave WAL mode only once nobody reads it.
    if (this.viewer.isLive) await this.viewer.showNothing();
    await run.capture.close();
    if (!run.demo) return;
    rmSync(dirname(run.path), { recursive: true, force: true });
    await this.definitions.use(undefined);
    await this.orNotice(this.restoreDefinitions());
  }

  private async restoreDefinitions(): Promise<void> {
    const paths = this.settings.values.definitions ?? [];
    if (paths.length > 0) await this.definitions.use(await this.definitions.read(paths));
  }

  private async followDefinitions(before: Catalog): Promise<void> {
    this.stopOutdatedSending();
    const { catalog, current } = this.definitions;
    if (this.capture?.intake.progress.frames) this.warnOfRenumbering(before, catalog);
    const files = current?.files ?? [];
    await Promise.all([
      this.capture?.intake.engine?.call('setDefinitions', files),
      this.viewer.setDefinitions(files),
      this.orNotice(this.bridging.followDefinitions()),
    ]);
  }

  /** New scales usually correct the definitions, but new IDs are for firmware that the car may not have yet. */
  private warnOfRenumbering(before: Catalog, now: Catalog): void {
    const count = countRenumbered(before, now);
    if (count === 0) return;
    const risk =
      'Frames from firmware with the old IDs now show wrong values. The recording keeps the old definitions too.';
    this.notices.add('warning', `The new definitions renumber ${plural(count, 'message')}. ${risk}`, 'renumbered');
  }

  private stopOutdatedSending(): void {
    const stopped = this.capture ? stopOutdated(this.capture, this.definitions.catalog) : [];
    if (stopped.length > 0)
      this.notices.add('warning', `Stopped sending ${stopped.join(', ')}: the definitions changed.`, 'stopped');
  }

  private updateRecent(change: (recent: Status['recent']) => Status['recent']): void {
    this.remember({ recent: [...change(this.settings.values.recent ?? [])] });
  }

  private remember(changes: Parameters<Settings['update']>[0]): void {
    try {
      this.settings.update(changes);
    } catch (error) {
      this.notices.add('warning', messageOf(error));
    }
  }
}
