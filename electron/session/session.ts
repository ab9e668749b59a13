import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Notice, Status } from '../../shared/api/status';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { messageOf, UserError } from '../../shared/errors';
import { MAX_SERIES_OF_MESSAGE, MAX_STREAMS } from '../../shared/series/monitor';
import { loadDefinitions, type Definitions } from '../definitions';
import { Capture } from '../engine/capture';
import { installation } from '../installation';
import { foldLogsIn } from '../recording/recovery';
import { isSameFile, newRecordingPath } from './files';
import { recordingsFolder, Settings } from './settings';
import { Viewer } from './viewer';

const MOST_NOTICES = 5;

interface Run {
  readonly capture: Capture;
  readonly path: string;
  readonly demo: boolean;
  toldOfLimits?: boolean;
}

/** The app behind the window, the same for the desktop and for `serve`. */
export class Session {
  readonly settings: Settings;
  readonly viewer = new Viewer((severity, text) => this.notice(severity, text));
  definitions?: Definitions;
  catalogVersion = 0;
  private run?: Run;
  private notices: Notice[] = [];
  private nextNoticeId = 0;
  private changes: Promise<unknown> = Promise.resolve();

  constructor(settingsPath: string) {
    this.settings = new Settings(settingsPath);
  }

  get capture(): Capture | undefined {
    return this.run?.capture;
  }

  /** Never rejects: the window opens anyway, and shows what went wrong. */
  async start({ demo, file }: { demo?: boolean; file?: string }): Promise<void> {
    await this.orNotice(this.inTurn(() => foldLogsIn(recordingsFolder())));
    await this.orNotice(demo ? this.startDemo() : this.inTurn(() => this.restoreDefinitions()));
    if (file) await this.orNotice(this.openLog(file));
  }

  status(): Status {
    const { run, definitions } = this;
    if (run?.capture.intake.progress.isMonitorFull && !run.toldOfLimits) {
      run.toldOfLimits = true;
      const limits = `${MAX_STREAMS} IDs, and ${MAX_SERIES_OF_MESSAGE} series of one message`;
      this.notice('warning', `The window follows only the first ${limits}. Every frame is still recorded.`);
    }
    const intake = run?.capture.intake;
    return {
      demo: run?.demo ?? false,
      definitions: definitions ? { version: this.catalogVersion, path: definitions.path } : null,
      links: run?.capture.links ?? [],
      lastAddress: this.settings.values.lastAddress ?? null,
      broadcasts: run?.capture.gate.repetitions ?? [],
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
      importing: this.viewer.importing,
      notices: this.notices,
    };
  }

  notice(severity: Notice['severity'], text: string): void {
    const others = this.notices.filter((notice) => notice.text !== text);
    this.notices = [...others, { id: this.nextNoticeId++, severity, text }].slice(-MOST_NOTICES);
  }

  dismissNotice(id: number): void {
    this.notices = this.notices.filter((notice) => notice.id !== id);
  }

  async orNotice(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.notice('error', messageOf(error)));
  }

  /** Disarms every link, or those that `owner` armed, and says so. */
  disarm(reason: string, owner?: unknown): void {
    if (this.capture?.gate.disarmAll(reason, owner))
      this.notice('warning', `Disarmed, and sending stopped: ${reason}.`);
  }

  loadDefinitions(path: string): Promise<void> {
    return this.inTurn(async () => {
      const definitions = loadDefinitions(resolve(path));
      if (this.run?.demo) await this.endRun();
      await this.useDefinitions(definitions);
      this.remember({ definitions: definitions.path });
    });
  }

  openLog(path: string): Promise<void> {
    return this.inTurn(async () => {
      const { run } = this;
      if (run && isSameFile(path, run.path)) return this.viewer.showLive(run.path, run.capture);
      // The demo's definitions would make wrong numbers of a real car's log.
      if (run?.demo) await this.endRun();
      return this.viewer.showFile(resolve(path));
    });
  }

  showLive(): Promise<void> {
    return this.inTurn(() => this.run && this.viewer.showLive(this.run.path, this.run.capture));
  }

  startDemo(): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) throw new UserError('Disconnect from the car before starting the demo.');
      await this.endRun();
      await this.useDefinitions(loadDefinitions(installation.demoCar));
      await this.startRun(await this.openFirstLink(`sim:${installation.demoCar}`), true);
    });
  }

  connect(address: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.run && !this.run.demo) await this.run.capture.connect(address);
      else await this.startRun(await this.openFirstLink(address), false);
      this.remember({ lastAddress: address });
    });
  }

  disconnect(linkId: number): Promise<void> {
    // Not in turn: sending must stop at once, even while a long import runs.
    this.capture?.gate.disarm(linkId, 'the link was closed');
    return this.inTurn(async () => {
      await this.capture?.disconnect(linkId);
      if (!this.run || this.run.capture.links.length > 0) return;
      const { path, demo } = this.run;
      const wasShown = this.viewer.isLive;
      await this.endRun();
      if (demo) return;
      this.notice('info', `The recording is saved as ${path}`);
      if (wasShown) await this.viewer.showFile(path);
    });
  }

  close(): Promise<void> {
    this.capture?.gate.disarmAll('Pitwall is closing');
    this.viewer.cancelImport();
    return this.inTurn(() => this.endRun().finally(() => this.viewer.close()));
  }

  /** Changes of links, definitions and files happen one after another. Stopping and disarming never wait for them. */
  private inTurn(change: () => Promise<void> | void): Promise<void> {
    const turn = this.changes.then(change);
    this.changes = turn.catch(() => undefined);
    return turn;
  }

  private async openFirstLink(address: string): Promise<Capture> {
    const capture = new Capture({ notice: (severity, text) => this.notice(severity, text) });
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
      await capture.record(path, this.definitions);
      this.run = { capture, path, demo };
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
    await this.useDefinitions(undefined);
    await this.orNotice(this.restoreDefinitions());
  }

  private async restoreDefinitions(): Promise<void> {
    const path = this.settings.values.definitions;
    if (path) await this.useDefinitions(loadDefinitions(path));
  }

  private async useDefinitions(definitions: Definitions | undefined): Promise<void> {
    if (this.capture?.gate.repetitions.length)
      this.notice('warning', 'Broadcasts were stopped: the definitions changed.');
    this.capture?.gate.stopAll();
    this.definitions = definitions;
    this.catalogVersion++;
    const recorded = definitions && this.capture?.intake.engine?.call('setDefinitions', definitions);
    await Promise.all([recorded, this.viewer.setCatalog(definitions?.catalog ?? EMPTY_CATALOG)]);
  }

  private remember(changes: Parameters<Settings['update']>[0]): void {
    try {
      this.settings.update(changes);
    } catch (error) {
      this.notice('warning', messageOf(error));
    }
  }
}
