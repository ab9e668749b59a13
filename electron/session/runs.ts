import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { passwordOf, withoutPassword } from '../../shared/api/link-address';
import { isSimulated, SIMULATED_PATH } from '../../shared/api/simulated';
import type { RecordingStatus } from '../../shared/api/status';
import type { Bindings } from '../../shared/catalog/binding';
import { UserError } from '../../shared/errors';
import { MAX_SERIES_OF_MESSAGE, MAX_STREAMS } from '../../shared/monitor/monitor';
import { plural } from '../../shared/text/plural';
import { analysisOf } from '../../shared/workspace/workspace';
import { Capture } from '../capture/capture';
import { isSameFile } from '../files/status';
import { installation } from '../installation';
import { DEMO_ADDRESS } from '../links/simulator-link';
import type { DiskDefinitions } from './disk-definitions';
import { newRecordingPath } from './files';
import type { LogFile } from './log-file';
import type { Notices } from './notices';
import { recordingsFolder, type Settings } from './settings';
import type { Turns } from './turns';
import type { Viewer } from './viewer';
import type { Workspaces } from './workspaces';

interface Run {
  readonly capture: Capture;
  readonly path: string;
  readonly demo: boolean;
  /** Its links make their values up. They never share a run, and so a series, with real ones. */
  readonly isSimulated: boolean;
  toldOfLimits?: boolean;
  /** Its links are closed, and it ends once its frames are written. */
  awaitsDisk?: boolean;
  /** Of its file, as the viewer knows it. */
  generation?: number;
}

interface RunsHost {
  readonly bindings: Bindings;
  readonly definitions: DiskDefinitions;
  readonly logFile: LogFile;
  readonly notices: Notices;
  readonly settings: Settings;
  readonly turns: Turns;
  readonly viewer: Viewer;
  readonly workspaces: Workspaces;
  /** A run has started or ended. */
  runChanged(): void;
  /** The user's own, after the demo's. It never rejects. */
  restoreDefinitions(): Promise<void>;
}

/** Starts and ends the app's runs, one at a time: from the first link's opening to the last one's closing, or the demo. */
export class Runs {
  private run?: Run;
  /** By address, so that Reconnect works until the app ends. They are never saved. */
  private readonly passwords = new Map<string, string>();

  constructor(private readonly host: RunsHost) {}

  get capture(): Capture | undefined {
    return this.run?.capture;
  }

  get path(): string | undefined {
    return this.run?.path;
  }

  get isDemo(): boolean {
    return this.run?.demo ?? false;
  }

  get recording(): RecordingStatus | null {
    if (!this.run) return null;
    const { path, demo, capture } = this.run;
    const { losses, problem, progress } = capture;
    const { frames, bytes, warning } = progress;
    return { path, temporary: demo, duration: capture.clock.now(), frames, bytes, problem, warning, ...losses };
  }

  /** Says how many frames would be lost if the run ended now, if any. */
  get unsaved(): string | undefined {
    const capture = this.isDemo ? undefined : this.capture;
    return capture?.problem && capture.waiting > 0
      ? `The disk has not yet taken ${plural(capture.waiting, 'frame')} of this run.`
      : undefined;
  }

  /** Acts on what the engine has met since the last call. */
  private followEngine(): void {
    const [{ run }, { notices, turns, viewer }] = [this, this.host];
    if (!run) return;
    if (run.awaitsDisk && !this.unsaved) {
      run.awaitsDisk = false;
      notices.withdraw('unsaved');
      void notices.ofFailure(turns.take(() => (this.capture?.links.length === 0 ? this.finish() : undefined)));
    }
    const { isMonitorFull, generation } = run.capture.progress;
    if (isMonitorFull && !run.toldOfLimits) {
      run.toldOfLimits = true;
      const limits = `${MAX_STREAMS} IDs, and ${MAX_SERIES_OF_MESSAGE} series of one message`;
      notices.add('warning', `The window follows only the first ${limits}. Every frame is still recorded.`);
    }
    if (generation === (run.generation ?? 0)) return;
    run.generation = generation;
    if (generation > 0) notices.add('warning', `${run.path} was gone. It is there again, and recording goes on.`);
    if (viewer.isLive) void notices.ofFailure(turns.take(() => viewer.decodeAnew()));
  }

  /** Only within a turn. The run and the timeline take the workspace's math, alarms and cells. */
  async applyAnalysis(): Promise<void> {
    const analysis = analysisOf(this.host.workspaces.current);
    await Promise.all([this.capture?.setAnalysis(analysis), this.host.viewer.setAnalysis(analysis)]);
  }

  showLive(): Promise<void> {
    return this.host.turns.take(() => this.run && this.host.viewer.showLive(this.run.path, this.run.capture));
  }

  /** Only within a turn. */
  async endDemo(): Promise<void> {
    if (this.run?.demo) await this.end();
  }

  startDemo(): Promise<void> {
    return this.host.turns.take(async () => {
      if (this.run?.isSimulated === false) throw new UserError('Disconnect from the car before starting the demo.');
      await this.end();
      await this.host.definitions.use(await this.host.definitions.read([installation.demoCar]));
      await this.start(await this.openFirstLink(DEMO_ADDRESS), true);
    });
  }

  connect(typed: string): Promise<void> {
    const address = withoutPassword(typed);
    const password = passwordOf(typed) ?? this.passwords.get(address);
    return this.host.turns.take(async () => {
      const { run } = this;
      if (run?.isSimulated === false && isSimulated(address))
        throw new UserError("Disconnect from the car first, or made-up values would mix with the car's.");
      if (run && !run.demo && run.isSimulated === isSimulated(address)) await run.capture.connect(address, password);
      else await this.start(await this.openFirstLink(address, this.host.bindings, password), false);
      if (password) this.passwords.set(address, password);
      this.host.logFile.write('info', `Opened ${address}, recording into ${this.path}.`);
      this.host.settings.update({ lastAddress: address });
    });
  }

  disconnect(linkId: number): Promise<void> {
    // Not in turn: sending must stop at once, even while large definitions load.
    this.capture?.gate.disarm(linkId, 'the link was closed');
    return this.host.turns.take(async () => {
      await this.closeLink(linkId);
      if (!this.run || this.run.capture.links.length > 0) return;
      if (!this.unsaved) return this.finish();
      this.run.awaitsDisk = true;
      this.host.notices.add(
        'error',
        `${this.unsaved} Make room, and they are saved. If Pitwall is closed first, they are lost.`,
        'unsaved',
      );
    });
  }

  /** Only within a turn. A simulator does not outlast its definitions, since others would misread it. */
  async keepSimulatorsOf(paths: readonly string[]): Promise<void> {
    const links = this.capture?.links ?? [];
    const outdated = links.filter(({ address }) => {
      const [path] = SIMULATED_PATH.exec(address) ?? [];
      return path !== undefined && !paths.includes(resolve(path));
    });
    if (outdated.length === 0) return;
    for (const { id } of outdated) await this.closeLink(id);
    if (outdated.length === links.length) await this.end();
    this.host.notices.add('info', 'The simulator of the earlier definitions has stopped.');
  }

  isLive(path: string): boolean {
    return this.run !== undefined && isSameFile(path, this.run.path);
  }

  private async closeLink(linkId: number): Promise<void> {
    const address = this.capture?.links.find(({ id }) => id === linkId)?.address;
    await this.capture?.disconnect(linkId);
    if (address) this.host.notices.withdraw(address);
  }

  /** After the last link is closed. The recording stays on the timeline. */
  private async finish(): Promise<void> {
    const [{ path, demo }, { notices, viewer }] = [this.run!, this.host];
    const wasShown = viewer.isLive;
    await this.end();
    if (demo) return;
    notices.add('info', `The recording is saved as ${path}`);
    if (wasShown) await viewer.showRecording(path);
  }

  private async openFirstLink(address: string, bindings?: Bindings, password?: string): Promise<Capture> {
    const capture = new Capture(
      {
        notice: (severity, text, topic) => this.host.notices.add(severity, text, topic),
        progressed: () => this.followEngine(),
      },
      bindings,
    );
    try {
      await capture.connect(address, password);
      return capture;
    } catch (error) {
      await capture.close();
      throw error;
    }
  }

  private async start(capture: Capture, demo: boolean): Promise<void> {
    try {
      // A demo or a simulator ends here, and its commands with it: they must never reach a real car.
      await this.end();
      const simulated = capture.links.some(({ address }) => isSimulated(address));
      const folder = demo ? mkdtempSync(join(tmpdir(), 'pitwall-')) : recordingsFolder();
      const path = newRecordingPath(folder, simulated ? '_simulated' : '');
      if (demo) this.host.workspaces.showDemo(true);
      await this.applyAnalysis();
      await capture.record(path, this.host.definitions.current, analysisOf(this.host.workspaces.current));
      this.run = { capture, path, demo, isSimulated: simulated };
      this.host.runChanged();
    } catch (error) {
      if (demo) this.host.workspaces.showDemo(false);
      await capture.close();
      throw error;
    }
    await this.host.viewer.showLive(this.run.path, capture);
  }

  /** Only within a turn. */
  async end(): Promise<void> {
    const { run } = this;
    if (!run) return;
    await run.capture.closeLinks();
    this.run = undefined;
    this.host.runChanged();
    // The file can leave WAL mode only once nobody reads it.
    if (this.host.viewer.isLive) await this.host.viewer.showNothing();
    const lostBefore = run.capture.losses.lost;
    await run.capture.close().finally(() => {
      const lost = run.capture.losses.lost - lostBefore;
      if (lost > 0)
        this.host.notices.add('error', `The last ${plural(lost, 'frame')} could not be written to ${run.path}.`);
    });
    if (!run.demo) return;
    rmSync(dirname(run.path), { recursive: true, force: true });
    this.host.workspaces.showDemo(false);
    await this.applyAnalysis();
    await this.host.definitions.use(undefined);
    await this.host.restoreDefinitions();
  }
}
