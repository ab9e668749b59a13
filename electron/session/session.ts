import { existsSync, mkdtempSync, rmSync } from 'node:fs';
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
import { analysisOf, EMPTY_WORKSPACE } from '../../shared/workspace/workspace';
import { holdsDefinitions } from '../definitions/files';
import { Capture } from '../engine/capture';
import { isSameFile } from '../files/status';
import { installation } from '../installation';
import { DEMO_ADDRESS } from '../links/simulator-link';
import { NO_LOGS_IN } from '../logs/open-logs';
import { NOT_A_LOG } from '../logs/reading/content';
import { foldLogsIn } from '../recording/recovery';
import { isWorkspace, readWorkspace } from '../workspace-file';
import { Bridging } from './bridging';
import { Checklist } from './checklist';
import { DiskDefinitions } from './disk-definitions';
import { newRecordingPath } from './files';
import { Jobs } from './jobs';
import { LogFile } from './log-file';
import { Logs } from './logs';
import { Notices } from './notices';
import { stopOutdated } from './sending';
import { recordingsFolder, Settings } from './settings';
import { statusOf } from './status';
import { Viewer } from './viewer';
import { Workspaces } from './workspaces';

export interface Run {
  readonly capture: Capture;
  readonly path: string;
  readonly demo: boolean;
  toldOfLimits?: boolean;
  /** Of its file, as the viewer knows it. */
  generation?: number;
}

/** The app behind the window, the same for the desktop and for `serve`. */
export class Session {
  readonly settings: Settings;
  readonly logFile: LogFile;
  readonly notices: Notices;
  readonly viewer: Viewer = new Viewer(
    (severity, text) => this.notices.add(severity, text),
    (path) => this.isLive(path),
  );
  readonly definitions = new DiskDefinitions({
    schedule: (change) => void this.orNotice(this.inTurn(change)),
    changed: (before) => this.followDefinitions(before),
    warn: (text) => this.notices.add('warning', text),
  });

  readonly jobs = new Jobs();
  readonly checklist = new Checklist();
  readonly bridging = new Bridging(this);

  readonly logs = new Logs(this);
  readonly workspaces: Workspaces;
  /** For the buses of links, by name. */
  readonly bindings: Map<string, Binding>;

  onRecording?: (isRecording: boolean) => void;
  private run?: Run;
  private changes: Promise<unknown> = Promise.resolve();

  constructor(settingsPath: string) {
    const beside = (name: string): string => settingsPath.replace(/(settings)?\.json$/, name);
    this.logFile = new LogFile(beside('pitwall.log'));
    this.notices = new Notices(this.logFile);
    const warn = (text: string): void => this.notices.add('warning', text);
    this.settings = new Settings(settingsPath, warn);
    this.workspaces = new Workspaces(beside('workspace.json'), this.settings, warn);
    this.bindings = new Map(this.settings.values.bindings);
  }

  get capture(): Capture | undefined {
    return this.run?.capture;
  }

  get livePath(): string | undefined {
    return this.run?.path;
  }

  /** Brings back what was open, but for logs if `files` are to be opened next. It never rejects, and tells what went wrong. */
  async start({ demo, files = [] }: { demo?: boolean; files?: readonly string[] }): Promise<void> {
    await this.orNotice(this.inTurn(() => foldLogsIn(recordingsFolder())));
    await this.orNotice(this.followAnalysis());
    await this.orNotice(demo ? this.startDemo() : this.inTurn(() => this.restoreDefinitions()));
    if (!demo) await this.orNotice(this.reopen(files.length === 0));
  }

  status(): Status {
    const { run } = this;
    if (run?.capture.intake.progress.isMonitorFull && !run.toldOfLimits) {
      run.toldOfLimits = true;
      const limits = `${MAX_STREAMS} IDs, and ${MAX_SERIES_OF_MESSAGE} series of one message`;
      this.notices.add('warning', `The window follows only the first ${limits}. Every frame is still recorded.`);
    }
    if (run && run.capture.intake.progress.generation !== (run.generation ?? 0)) {
      run.generation = run.capture.intake.progress.generation;
      if (run.generation > 0)
        this.notices.add('warning', `${run.path} was gone. It is there again, and recording goes on.`);
      if (this.viewer.isLive) void this.orNotice(this.inTurn(() => this.viewer.decodeAnew()));
    }
    return statusOf(this, run);
  }

  async orNotice(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.notices.add('error', messageOf(error)));
  }

  /** Disarms every link, or those that `owner` armed, and says so. */
  disarm(reason: string, owner?: unknown): void {
    if (this.capture?.gate.disarmAll(reason, owner))
      this.notices.add('warning', `Disarmed, and sending stopped: ${reason}.`);
  }

  /** Tells workspaces, definitions and logs apart by content. */
  async open(given: readonly string[], add = false): Promise<void> {
    const workspaces = given.filter((path) => !this.isLive(path) && isWorkspace(path));
    const paths = given.filter((path) => !workspaces.includes(path));
    if (workspaces[0]) await this.openWorkspace(resolve(workspaces[0]));
    const isLog = (path: string): boolean => this.isLive(path) || !holdsDefinitions(path);
    const logs = paths.filter(isLog);
    const definitions = paths.filter((path) => !logs.includes(path));
    if (definitions.length > 0) await this.loadDefinitions(definitions, add);
    if (logs.length === 0) return;
    await this.logs.open(logs).catch((error: unknown) => {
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
      await this.endDemo();
      this.viewer.definitionSource = 'disk';
      await this.definitions.use(definitions);
      this.settings.update({ definitions: [...definitions.paths] });
      this.workspaces.markChanged();
    });
  }

  removeDefinitions(path: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.run?.demo) return this.endRun();
      const kept = this.definitions.paths.filter((other) => other !== path);
      await this.definitions.use(kept.length > 0 ? await this.definitions.read(kept) : undefined);
      this.settings.update({ definitions: kept });
      this.workspaces.markChanged();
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
      if (run && !run.demo) this.settings.update({ bindings: [...this.bindings.set(bus, binding)] });
      await this.viewer.bind(bus, binding);
    });
  }

  /** Without a `path`, an empty one beside the definitions that are loaded. Its links are only offered. */
  async openWorkspace(path?: string): Promise<void> {
    const workspace = path ? readWorkspace(path) : EMPTY_WORKSPACE;
    await this.inTurn(() => this.endDemo());
    this.workspaces.use(workspace, path);
    if (workspace.definitions.length > 0) await this.orNotice(this.loadDefinitions(workspace.definitions));
    for (const [bus, binding] of Object.entries(workspace.bindings)) {
      this.settings.update({ bindings: [...this.bindings.set(bus, binding)] });
      await this.bind(bus, binding);
    }
    this.workspaces.markChanged(false);
    await this.followAnalysis();
  }

  /** After the workspace's math, alarms or cells have changed. */
  followAnalysis(): Promise<void> {
    return this.inTurn(() => this.applyAnalysis());
  }

  showLive(): Promise<void> {
    return this.inTurn(() => this.run && this.viewer.showLive(this.run.path, this.run.capture));
  }

  /** Only within a turn. */
  async endDemo(): Promise<void> {
    if (this.run?.demo) await this.endRun();
  }

  startDemo(): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) throw new UserError('Disconnect from the car before starting the demo.');
      await this.endRun();
      await this.definitions.use(await this.definitions.read([installation.demoCar]));
      await this.startRun(await this.openFirstLink(DEMO_ADDRESS), true);
    });
  }

  connect(address: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) await this.run.capture.connect(address);
      else await this.startRun(await this.openFirstLink(address, this.bindings), false);
      this.logFile.write('info', `Opened ${address}, recording into ${this.livePath}.`);
      this.settings.update({ lastAddress: address });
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
    this.logs.cancelImport();
    const { timeline, originals } = this.viewer;
    const shown = !timeline || timeline.live ? undefined : originals.length > 0 ? originals : [timeline.path];
    if (shown ?? this.settings.values.shown) this.settings.update({ shown });
    const jobsEnded = this.jobs.cancelAll();
    return this.inTurn(() =>
      this.endRun().finally(() =>
        Promise.all([jobsEnded, this.bridging.switchOff(), this.viewer.close(), this.definitions.close()]),
      ),
    );
  }

  /** Changes of links, definitions and files happen one after another. Stopping and disarming never wait for them. */
  inTurn(change: () => Promise<void> | void): Promise<void> {
    const turn = this.changes.then(change);
    this.changes = turn.catch(() => undefined);
    return turn;
  }

  isLive(path: string): boolean {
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
      if (demo) this.workspaces.showDemo(true);
      await this.applyAnalysis();
      await capture.record(path, this.definitions.current, analysisOf(this.workspaces.current));
      this.run = { capture, path, demo };
      this.onRecording?.(true);
      this.bridging.followRun();
    } catch (error) {
      if (demo) this.workspaces.showDemo(false);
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
    this.onRecording?.(false);
    // The file can leave WAL mode only once nobody reads it.
    if (this.viewer.isLive) await this.viewer.showNothing();
    await run.capture.close();
    if (!run.demo) return;
    rmSync(dirname(run.path), { recursive: true, force: true });
    this.workspaces.showDemo(false);
    await this.applyAnalysis();
    await this.definitions.use(undefined);
    await this.orNotice(this.restoreDefinitions());
  }

  private async reopen(withLogs: boolean): Promise<void> {
    const [{ newerFile }, { shown }] = [this.workspaces, this.settings.values];
    if (newerFile) await this.orNotice(this.openWorkspace(newerFile));
    if (withLogs && shown?.every(existsSync)) await this.logs.open(shown);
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
      this.capture?.keeper?.setDefinitions(files),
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

  private async applyAnalysis(): Promise<void> {
    const analysis = analysisOf(this.workspaces.current);
    await Promise.all([this.capture?.keeper?.setAnalysis(analysis), this.viewer.setAnalysis(analysis)]);
  }
}
