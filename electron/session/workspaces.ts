import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import type { WorkspaceStatus } from '../../shared/api/status';
import type { SavedTable } from '../../shared/api/tables';
import { messageOf, UserError } from '../../shared/errors';
import { addIndexed, type Starter } from '../../shared/starter/starter';
import {
  EMPTY_WORKSPACE,
  MAX_TABLES,
  MOST_LINKS,
  MOST_RULES,
  type Workspace,
  type WorkspaceEdit,
} from '../../shared/workspace/workspace';
import { withFile } from '../files/errors';
import { renameFile } from '../files/in-use';
import { installation } from '../installation';
import { isWorkspace, readWorkspace, writeWorkspace } from '../files/workspace';
import type { Settings } from './settings';

/** The parts of a workspace that the session itself holds. */
export type Surroundings = Pick<Workspace, 'definitions' | 'bindings' | 'links'>;

function hashOf(path: string): string {
  const bytes = withFile('read', path, () => readFileSync(path));
  return createHash('sha256').update(bytes).digest('hex');
}

/**
 * The workspace in use. Each edit goes into a working copy among the settings, so the app opens as it was left.
 * The team's file is written only by Save.
 */
export class Workspaces {
  version = 0;
  private own = EMPTY_WORKSPACE;
  /** Set while the demo runs. Its edits are not kept. */
  private demo?: Workspace;
  /** It is shown while the workspace is untouched, and is no work of the user's, so it is not kept. */
  private starter?: Starter;
  /** False if a damaged one could not be moved aside. */
  private mayWriteCopy = true;

  constructor(
    private readonly copyPath: string,
    private readonly settings: Settings,
    private readonly tell: (text: string) => void,
  ) {
    if (!existsSync(copyPath)) return;
    try {
      this.own = readWorkspace(copyPath);
    } catch (error) {
      this.keepDamagedCopy(messageOf(error));
    }
  }

  get current(): Workspace {
    const { demo, own, starter } = this;
    if (!starter || !this.isUntouched) return demo ?? own;
    return { ...own, tabs: starter.tabs, indexed: addIndexed(own.indexed, starter.indexed).slice(0, MOST_RULES) };
  }

  private get isUntouched(): boolean {
    return !this.demo && this.own.tabs.length === 0;
  }

  get status(): WorkspaceStatus {
    const { path = null, hasChanges = false } = (!this.demo && this.settings.values.workspaceFile) || {};
    const { version, isUntouched, encoding } = this;
    return { version, path, hasChanges, isUntouched, encoding, links: this.current.links };
  }

  /** It is for the team's files, so the demo does not change it. */
  get encoding(): string | undefined {
    return this.own.encoding;
  }

  /** The file, if it has changed since it was opened, by a pull perhaps, and nothing here would be lost to it. */
  get newerFile(): string | undefined {
    const file = this.settings.values.workspaceFile;
    return file && !file.hasChanges && existsSync(file.path) && hashOf(file.path) !== file.hash ? file.path : undefined;
  }

  showDemo(isShown: boolean): void {
    this.demo = isShown ? readWorkspace(installation.demoWorkspace) : undefined;
    this.version++;
  }

  edit(edit: WorkspaceEdit): void {
    if (this.demo) return void (this.demo = { ...this.demo, ...edit });
    // An edit of the starter makes all of it the user's.
    this.keep({ ...((edit.tabs ?? edit.indexed) ? this.current : this.own), ...edit });
    this.noteChanges(true);
  }

  /** False if the workspace has tabs of its own. */
  offer(starter: Starter): boolean {
    if (this.isUntouched) this.starter = starter;
    return this.isUntouched;
  }

  setEncoding(encoding: string | undefined): void {
    this.keep({ ...this.own, encoding });
    this.noteChanges(true);
  }

  get tables(): readonly SavedTable[] {
    return this.own.tables ?? [];
  }

  keepTable(table: SavedTable): void {
    const others = this.tables.filter(({ shape }) => shape !== table.shape);
    this.keep({ ...this.own, tables: [...others, table].slice(-MAX_TABLES) });
    this.noteChanges(true);
  }

  /** Other definitions have been loaded, or with `false`, the workspace's own. */
  markChanged(hasChanges = true): void {
    if (hasChanges) this.keep({ ...this.own, definitions: this.settings.values.definitions ?? [] });
    this.noteChanges(hasChanges);
  }

  /** What it replaces is kept beside the working copy, if no file has it. */
  use(workspace: Workspace, path: string | undefined): void {
    const { tabs, math, alarms, faults, indexed, presets, namedSignals = [], laps } = this.own;
    const hasWork =
      laps !== undefined ||
      [tabs, math, alarms, faults, indexed, presets, namedSignals].some(({ length }) => length > 0);
    if (hasWork && this.settings.values.workspaceFile?.hasChanges !== false) {
      const backup = this.freeBackupPath();
      writeWorkspace(backup, this.own);
      this.tell(`The workspace that was in use had unsaved changes. It is kept as ${backup}`);
    }
    this.starter = undefined;
    this.keep(workspace);
    this.follow(path);
    this.version++;
  }

  /** `as` has been checked as an output. Returns where it went. */
  save(surroundings: Surroundings, as?: string): string {
    const file = this.demo ? undefined : this.settings.values.workspaceFile;
    const path = as ?? file?.path;
    if (!path) throw new UserError('This workspace has no file yet. Use Save workspace as.');
    if (existsSync(path)) {
      if (isWorkspace(path)) readWorkspace(path);
      if (!as && hashOf(path) !== file?.hash)
        throw new UserError(`${path} has changed since it was opened. Open it again, or use Save workspace as.`);
    }
    const { current } = this;
    // Definitions that could not be loaded, and links that are not open, are still the team's.
    const { definitions } = current.definitions.length > 0 ? current : surroundings;
    const links = [...new Set([...current.links, ...surroundings.links])].slice(-MOST_LINKS);
    const workspace = { ...current, ...surroundings, definitions, links };
    writeWorkspace(path, workspace);
    if (!this.demo) {
      this.keep(workspace);
      this.follow(path);
    }
    return path;
  }

  private noteChanges(hasChanges: boolean): void {
    const file = this.settings.values.workspaceFile;
    if (file && file.hasChanges !== hasChanges) this.settings.update({ workspaceFile: { ...file, hasChanges } });
  }

  private freeBackupPath(number = 1): string {
    const path = this.copyPath.replace(/(?=\.json$)/, number === 1 ? '.before' : `.before-${number}`);
    return existsSync(path) ? this.freeBackupPath(number + 1) : path;
  }

  private follow(path: string | undefined): void {
    this.settings.update({ workspaceFile: path ? { path, hash: hashOf(path), hasChanges: false } : undefined });
  }

  private keep(workspace: Workspace): void {
    this.own = workspace;
    try {
      // It is written at every edit, by the thread that reads the links, which must not wait for the disk.
      if (this.mayWriteCopy) writeWorkspace(this.copyPath, workspace, { flush: false });
    } catch (error) {
      this.tell(messageOf(error));
    }
  }

  private keepDamagedCopy(reason: string): void {
    const aside = this.copyPath.replace(/(?=\.json$)/, `.damaged-${Date.now()}`);
    try {
      renameFile(this.copyPath, aside);
      this.settings.update({ workspaceFile: undefined });
      this.tell(`${reason} Its name is now ${aside}`);
    } catch {
      this.mayWriteCopy = false;
      this.tell(`${reason} Changes last only until Pitwall closes, unless you save them.`);
    }
  }
}
