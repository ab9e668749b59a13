import { resolve } from 'node:path';
import type { Status } from '../../shared/api/status';
import { UserError } from '../../shared/errors';
import { isSameFile, statIfAny } from '../files/status';
import { findLogFiles } from '../logs/log-files';
import type { Annotation } from '../recording/annotations';
import { isRecording } from '../recording/format';
import { isBeingWritten } from '../recording/recovery';
import { Imports } from './imports';
import type { Session } from './session';

const MOST_RECENT = 6;

/** Puts logs and recordings on the timeline, and looks after their files. */
export class Logs {
  private readonly imports: Imports;
  /** Of the last import. They go when another log is opened. */
  private warnings: string[] = [];

  constructor(private readonly session: Session) {
    this.imports = new Imports(session.jobs, (text) => {
      this.warnings.push(text);
      session.notices.add('warning', text);
    });
  }

  /** Importing waits for no turn, so links and definitions can change meanwhile. */
  async open(typed: readonly string[]): Promise<void> {
    const { session } = this;
    const paths = typed.map((path) => resolve(path));
    const only = paths.length === 1 && statIfAny(paths[0]!)?.isFile() ? paths[0] : undefined;
    this.imports.cancel();
    if (only && session.isLive(only)) return session.showLive();
    if (session.capture && findLogFiles(paths).some(({ path }) => session.isLive(path)))
      throw new UserError('The running recording cannot be merged with others. Disconnect first.');
    for (const text of this.warnings.splice(0)) session.notices.withdraw(text);
    const recording = only && isRecording(only) ? only : await this.imports.recordingOf(paths);
    if (!recording) return;
    await session.inTurn(async () => {
      // The demo's definitions would make wrong numbers of a real car's log.
      await session.endDemo();
      // A recording knows its own bindings, but a foreign log has none.
      const bindings = new Map(recording === only ? [] : Object.entries(session.workspaces.current.bindings));
      await session.viewer.showRecording(recording, paths, bindings);
    });
    this.updateRecent((recent) =>
      [paths, ...recent.filter((other) => other.join() !== paths.join())].slice(0, MOST_RECENT),
    );
  }

  /** Without a `path`, the recording on the timeline. */
  annotate(change: Annotation, path = this.session.viewer.timeline?.path): Promise<void> {
    const { session } = this;
    if (!path) throw new UserError('There is no recording to mark. Open a log, or add a link.');
    if (!session.isLive(path) && isBeingWritten(path))
      throw new UserError(`${path} is being recorded by another Pitwall. Mark it there.`);
    return session.viewer.annotate(path, change, session.isLive(path) ? session.capture : undefined);
  }

  /** `move` gives the recording's new path, or nothing if it is gone. The file is closed meanwhile. */
  move(path: string, move: () => Promise<string | undefined> | string): Promise<void> {
    const { session } = this;
    const { viewer } = session;
    return session.inTurn(async () => {
      if (session.isLive(path) || isBeingWritten(path))
        throw new UserError(`${path} is being recorded. Disconnect first.`);
      const { originals } = viewer;
      const wasShown = isSameFile(path, viewer.timeline?.path ?? '');
      await (wasShown ? viewer.showNothing() : viewer.closeOtherRuns());
      let now: string | undefined = path;
      try {
        now = await move();
        this.updateRecent((recent) =>
          recent
            .map((paths) => paths.flatMap((other) => (other === path ? (now ?? []) : other)))
            .filter((paths) => paths.length > 0),
        );
      } finally {
        if (wasShown && now) await viewer.showRecording(now, originals);
        else if (wasShown && session.capture) await viewer.showLive(session.livePath!, session.capture);
      }
    });
  }

  cancelImport(): void {
    this.imports.cancel();
  }

  private updateRecent(change: (recent: Status['recent']) => Status['recent']): void {
    const { settings } = this.session;
    settings.update({ recent: [...change(settings.values.recent ?? [])] });
  }
}
