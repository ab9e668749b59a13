import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { NO_FAULTS } from '../../shared/api/analysis';
import type { DefinitionSource, Status } from '../../shared/api/status';
import type { Binding } from '../../shared/catalog/binding';
import { countRenumbered } from '../../shared/catalog/changes';
import type { Catalog } from '../../shared/catalog/model';
import { WHAT_IS_READ } from '../../shared/dialects/load-catalog';
import { messageOf, UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { EMPTY_WORKSPACE } from '../../shared/workspace/workspace';
import { holdsDefinitions } from '../definitions/files';
import type { Capture } from '../capture/capture';
import { NO_LOGS_IN } from '../logs/open-logs';
import { NOT_A_LOG } from '../logs/reading/content';
import { foldLogsIn } from '../recording/recovery';
import { isWorkspace, readWorkspace } from '../files/workspace';
import { Bridging } from './bridging';
import { Checklist } from './checklist';
import { DiskDefinitions } from './disk-definitions';
import { Jobs } from './jobs';
import { LogFile } from './log-file';
import { Logs } from './logs';
import { Notices } from './notices';
import { stopOutdated } from './outdated';
import { Runs } from './runs';
import { recordingsFolder, Settings } from './settings';
import { Turns } from './turns';
import { Viewer } from './viewer';
import { Workspaces } from './workspaces';

/** The app behind the window, the same for the desktop and for `serve`. */
export class Session {
  readonly settings: Settings;
  readonly logFile: LogFile;
  readonly notices: Notices;
  readonly viewer: Viewer = new Viewer(
    (severity, text) => this.notices.add(severity, text),
    (path) => this.runs.isLive(path),
  );
  readonly definitions: DiskDefinitions = new DiskDefinitions({
    schedule: (change) => void this.notices.ofFailure(this.turns.take(change)),
    changed: (before) => this.followDefinitions(before),
    warn: (text) => this.notices.add('warning', text),
    encoding: () => this.workspaces.encoding,
  });

  readonly turns = new Turns();
  readonly runs: Runs;
  readonly jobs = new Jobs();
  readonly checklist = new Checklist();
  readonly bridging: Bridging;
  readonly logs: Logs;
  readonly workspaces: Workspaces;
  /** For the buses of links, by name. */
  readonly bindings: Map<string, Binding>;

  onRecording?: (isRecording: boolean) => void;

  constructor(settingsPath: string) {
    const beside = (name: string): string => settingsPath.replace(/(settings)?\.json$/, name);
    this.logFile = new LogFile(beside('pitwall.log'));
    this.notices = new Notices(this.logFile);
    const warn = (text: string): void => this.notices.add('warning', text);
    this.settings = new Settings(settingsPath, warn);
    this.workspaces = new Workspaces(beside('workspace.json'), this.settings, warn);
    this.bindings = new Map(this.settings.values.bindings);

    const { bindings, definitions, jobs, logFile, notices, settings, turns, viewer, workspaces } = this;
    this.runs = new Runs({
      bindings,
      definitions,
      logFile,
      notices,
      settings,
      turns,
      viewer,
      workspaces,
      runChanged: () => this.runChanged(),
      restoreDefinitions: () => this.restoreDefinitions(),
    });
    this.bridging = new Bridging({ runs: this.runs, definitions, notices, settings });
    this.logs = new Logs({ runs: this.runs, jobs, notices, settings, turns, viewer, workspaces });
  }

  get capture(): Capture | undefined {
    return this.runs.capture;
  }

  /** Brings back what was open, but for logs if `files` are to be opened next. It never rejects, and tells what went wrong. */
  async start({ demo, files = [] }: { demo?: boolean; files?: readonly string[] }): Promise<void> {
    await this.notices.ofFailure(this.turns.take(() => foldLogsIn(recordingsFolder())));
    await this.notices.ofFailure(this.followAnalysis());
    await this.notices.ofFailure(demo ? this.runs.startDemo() : this.turns.take(() => this.restoreDefinitions()));
    if (!demo) await this.notices.ofFailure(this.reopen(files.length === 0));
  }

  status(): Status {
    const { lastAddress = null, broker = null, recent = [] } = this.settings.values;
    return {
      demo: this.runs.isDemo,
      definitions: this.definitions.status,
      workspace: this.workspaces.status,
      alarms: this.capture?.progress.alarms ?? [],
      faults: this.capture?.progress.faults ?? NO_FAULTS,
      links: this.capture?.links ?? [],
      lastAddress,
      broadcasts: this.capture?.gate.repetitions ?? [],
      activities: this.capture?.gate.activities ?? [],
      sequence: this.checklist.status,
      bridge: this.bridging.bridge?.status ?? null,
      sharing: this.bridging.sharer?.status ?? null,
      lastBroker: broker,
      recording: this.runs.recording,
      timeline: this.viewer.timeline,
      tableQuestion: this.logs.tableQuestion?.path ?? null,
      jobs: this.jobs.list,
      recent,
      notices: this.notices.list,
    };
  }

  /** Disarms every link, or those that `owner` armed, and says so. */
  disarm(reason: string, owner?: unknown): void {
    if (this.capture?.gate.disarmAll(reason, owner))
      this.notices.add('warning', `Disarmed, and sending stopped: ${reason}.`);
  }

  /** As Stop all, and says so if anything was being sent. */
  stopSending(reason: string): void {
    const gate = this.capture?.gate;
    const titles = gate?.tasks.map(({ title }) => title) ?? [];
    gate?.stopAll();
    if (titles.length > 0) this.notices.add('warning', `Stopped sending ${titles.join(', ')}: ${reason}.`, 'stopped');
  }

  /** Tells workspaces, definitions and logs apart by content. `encoding` overrules the workspace's. */
  async open(
    given: readonly string[],
    { add = false, encoding }: { add?: boolean; encoding?: string } = {},
  ): Promise<void> {
    const workspaces = given.filter((path) => !this.runs.isLive(path) && isWorkspace(path));
    const paths = given.filter((path) => !workspaces.includes(path));
    if (workspaces[0]) await this.openWorkspace(resolve(workspaces[0]), encoding);
    else if (encoding) await this.setEncoding(encoding);
    const isLog = (path: string): boolean => this.runs.isLive(path) || !holdsDefinitions(path);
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
    return this.turns.take(async () => {
      const kept = add && !this.runs.isDemo ? this.definitions.paths : [];
      const definitions = await this.definitions.read([...new Set([...kept, ...paths.map((path) => resolve(path))])]);
      await this.runs.endDemo();
      await this.runs.keepSimulatorsOf(definitions.paths);
      this.viewer.definitionSource = 'disk';
      await this.definitions.use(definitions);
      this.settings.update({ definitions: [...definitions.paths] });
      this.workspaces.markChanged();
    });
  }

  removeDefinitions(path: string): Promise<void> {
    return this.turns.take(async () => {
      if (this.runs.isDemo) return this.runs.end();
      const kept = this.definitions.paths.filter((other) => other !== path);
      await this.runs.keepSimulatorsOf(kept);
      await this.definitions.use(kept.length > 0 ? await this.definitions.read(kept) : undefined);
      this.settings.update({ definitions: kept });
      this.workspaces.markChanged();
    });
  }

  /** Reads the loaded definitions again. */
  setEncoding(encoding: string | undefined): Promise<void> {
    return this.turns.take(async () => {
      this.workspaces.setEncoding(encoding);
      await this.followEncoding();
    });
  }

  acceptEdit(): Promise<void> {
    return this.turns.take(() => this.definitions.acceptEdit());
  }

  decodeWith(source: DefinitionSource): Promise<void> {
    return this.turns.take(() => {
      this.viewer.definitionSource = source;
      return this.viewer.decodeAnew();
    });
  }

  /** For a link it is recorded and remembered. For a file it lasts while that is shown. */
  bind(bus: string, binding: Binding): Promise<void> {
    return this.turns.take(async () => {
      const capture = this.viewer.isLive ? this.capture : undefined;
      if (capture) {
        const delivered = capture.bind(bus, binding);
        this.stopOutdatedSending();
        await delivered;
      }
      if (capture && !this.runs.isDemo) this.settings.update({ bindings: [...this.bindings.set(bus, binding)] });
      await this.viewer.bind(bus, binding);
    });
  }

  /** Without a `path`, an empty one beside the definitions that are loaded. Its links are only offered. */
  async openWorkspace(path?: string, encoding?: string): Promise<void> {
    const found = path ? readWorkspace(path) : EMPTY_WORKSPACE;
    // Definitions that stay loaded keep their encoding.
    const kept = found.definitions.length === 0 ? this.workspaces.encoding : undefined;
    const workspace = { ...found, encoding: encoding ?? found.encoding ?? kept };
    await this.turns.take(() => this.runs.endDemo());
    this.workspaces.use(workspace, path);
    if (workspace.definitions.length > 0) await this.notices.ofFailure(this.loadDefinitions(workspace.definitions));
    else await this.notices.ofFailure(this.turns.take(() => this.followEncoding()));
    for (const [bus, binding] of Object.entries(workspace.bindings)) {
      this.settings.update({ bindings: [...this.bindings.set(bus, binding)] });
      await this.bind(bus, binding);
    }
    this.workspaces.markChanged(false);
    await this.followAnalysis();
  }

  /** After the workspace's math, alarms, faults or cells have changed. */
  followAnalysis(): Promise<void> {
    return this.turns.take(() => this.runs.applyAnalysis());
  }

  close(): Promise<void> {
    this.capture?.gate.disarmAll('Pitwall is closing');
    this.logs.cancelImport();
    const { timeline, originals } = this.viewer;
    const shown = !timeline || timeline.live ? undefined : originals.length > 0 ? originals : [timeline.path];
    if (shown ?? this.settings.values.shown) this.settings.update({ shown });
    const jobsEnded = this.jobs.cancelAll();
    return this.turns.take(() =>
      this.runs
        .end()
        .finally(() => Promise.all([jobsEnded, this.bridging.close(), this.viewer.close(), this.definitions.close()])),
    );
  }

  private runChanged(): void {
    this.onRecording?.(this.capture !== undefined);
    this.bridging.followRun();
  }

  /** Only within a turn. It never rejects. */
  private async restoreDefinitions(): Promise<void> {
    const paths = this.settings.values.definitions ?? [];
    if (paths.length > 0)
      await this.notices.ofFailure(this.definitions.read(paths).then((read) => this.definitions.use(read)));
  }

  private async reopen(withLogs: boolean): Promise<void> {
    const [{ newerFile }, { shown }] = [this.workspaces, this.settings.values];
    if (newerFile) await this.notices.ofFailure(this.openWorkspace(newerFile));
    if (withLogs && shown?.every(existsSync)) await this.logs.open(shown);
  }

  /** Only within a turn. */
  private async followEncoding(): Promise<void> {
    const { current } = this.definitions;
    if (!current || current.encoding === this.workspaces.encoding) return;
    const definitions = await this.definitions.read(current.paths);
    this.viewer.definitionSource = 'disk';
    await this.definitions.use(definitions);
  }

  private async followDefinitions(before: Catalog): Promise<void> {
    this.stopOutdatedSending();
    const { catalog, current } = this.definitions;
    if (this.capture?.progress.frames) this.warnOfRenumbering(before, catalog);
    const files = current?.files ?? [];
    await Promise.all([
      this.capture?.setDefinitions(current),
      this.viewer.setDefinitions(files),
      this.notices.ofFailure(this.bridging.followDefinitions()),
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
}
