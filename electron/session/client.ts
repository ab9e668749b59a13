import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import type { Reply } from '../../shared/api/carrier';
import { REQUESTS, type Handlers, type Method } from '../../shared/api/requests';
import { pageOf } from '../../shared/catalog/pages';
import { messageOf, UserError } from '../../shared/errors';
import { listAdapters } from '../links/adapters';
import { listSerialPorts } from '../links/slcan/serial';
import { listInterfaces } from '../links/socketcan/interfaces';
import { exportHandlers } from './handlers/exports';
import { listFolder, resolveTyped } from './files';
import { libraryHandlers, type FileManager } from './handlers/library';
import { sendingHandlers } from './handlers/sending';
import type { Session } from './session';
import { StatusFeed } from './status-feed';
import { timelineHandlers } from './handlers/timeline';
import { toolHandlers } from './handlers/tools';
import { workspaceHandlers } from './handlers/workspace';

const HUNG_AFTER_MS = 3000;
/** The host does the waiting, because a hidden window's timers are throttled. */
const HEARTBEAT_MS = 500;
/** So that a program which asks in a loop does not take a whole core. */
const STATUS_WAIT_MS = 30;

const HEARTBEATS: readonly string[] = ['heartbeat', 'status'] satisfies Method[];

/** One window's side of the host, whichever carrier brings its requests. */
export class Client {
  /** A window that works asks at least every few seconds. */
  requestCount = 0;
  private isPageHidden = false;
  private readonly handlers: Handlers;
  private readonly queries;
  private readonly statusFeed: StatusFeed;
  private readonly watchdog: NodeJS.Timeout;

  constructor(
    private readonly session: Session,
    fileManager?: FileManager,
    isMinimised = (): boolean => false,
  ) {
    const { bindings, bridging, checklist, definitions, jobs, logFile, logs, notices, runs } = session;
    const { settings, viewer, workspaces } = session;
    this.statusFeed = new StatusFeed(
      () => session.status(),
      () => this.isPageHidden || isMinimised(),
    );
    this.watchdog = setTimeout(() => session.disarm('the window stopped answering', this), HUNG_AFTER_MS).unref();
    this.queries = timelineHandlers(session.viewer);
    this.handlers = {
      ...this.queries,
      ...sendingHandlers({ checklist, bridging, definitions, logFile, notices, runs, viewer }, this),
      ...toolHandlers(definitions, session.workspaces),
      ...exportHandlers({ definitions, jobs, notices, runs, viewer, workspaces }),
      ...workspaceHandlers({ bindings, definitions, notices, runs, viewer, workspaces }, session),
      ...libraryHandlers({ logs, runs }, fileManager),
      status: () => delay(STATUS_WAIT_MS).then(() => session.status()),
      statusChanges: ({ after }) => this.statusFeed.next(after),
      heartbeat: () => delay(HEARTBEAT_MS),
      setHidden: ({ isHidden }) => void (this.isPageHidden = isHidden),
      windowFailed: () => this.gone('the window has failed'),
      catalog: () => ({ version: definitions.version, catalog: definitions.catalog }),
      catalogPage: ({ first }) => ({
        version: definitions.version,
        page: pageOf(definitions.catalog, first),
      }),
      ports: async () => ({
        interfaces: listInterfaces(),
        serialPorts: await listSerialPorts(),
        adapters: await listAdapters(),
      }),
      listFolder: ({ path }) => listFolder(path),
      preferences: () => settings.values.preferences,
      savePreference: ({ name, value }) =>
        settings.update({ preferences: { ...settings.values.preferences, [name]: value } }),
      dismissNotice: ({ id }) => notices.dismiss(id),
      loadDefinitions: ({ path, add }) => session.loadDefinitions([resolveTyped(path)], add),
      removeDefinitions: ({ path }) => session.removeDefinitions(path),
      setEncoding: ({ encoding }) => session.setEncoding(encoding ?? undefined),
      acceptEdit: () => session.acceptEdit(),
      decodeWith: ({ source }) => session.decodeWith(source),
      bind: ({ bus, to }) => session.bind(bus, to),
      open: ({ paths, add }) => session.open(paths.map(resolveTyped), { add }),
      openLogs: ({ paths }) => logs.open(paths.map(resolveTyped)),
      askAboutTable: () => logs.askAboutTable(),
      previewTable: ({ choices }) => logs.previewTable(choices),
      answerTable: ({ choices }) => logs.answerTable(choices),
      cancelJob: ({ id }) => jobs.cancel(id),
      addMarker: ({ at }) => logs.annotate({ time: at ?? viewer.timeline?.end ?? 0, note: '' }),
      editMarker: (change) => logs.annotate(change),
      startBridge: (settings) => bridging.startBridge(settings),
      stopBridge: () => bridging.stopBridge(),
      startSharing: (settings) => bridging.startSharing(settings),
      stopSharing: () => bridging.stopSharing(),
      showLogFile: () => {
        notices.add('info', `Pitwall's log file is ${logFile.path}`);
        fileManager?.showItemInFolder(logFile.path);
      },
      showLive: () => runs.showLive(),
      startDemo: () => runs.startDemo(),
      connect: ({ address }) => runs.connect(address),
      disconnect: ({ link }) => runs.disconnect(link),
    };
  }

  /** Takes whatever the window sent, and never rejects. */
  async handle(method: unknown, params: unknown): Promise<Reply> {
    if (typeof method !== 'string' || !Object.hasOwn(REQUESTS, method)) return { error: 'There is no such request.' };
    const parsed = REQUESTS[method as Method].safeParse(params ?? {});
    if (!parsed.success) return { error: `The request "${method}" is invalid: ${z.prettifyError(parsed.error)}` };
    const isHeartbeat = HEARTBEATS.includes(method);
    if (isHeartbeat || method === 'arm') this.watchdog.refresh();
    this.requestCount++;
    const isAction = !isHeartbeat && method !== 'statusChanges' && !Object.hasOwn(this.queries, method);
    if (isAction) this.statusFeed.noteUserAction();
    try {
      return { result: await (this.handlers[method as Method] as (params: unknown) => unknown)(parsed.data) };
    } catch (error) {
      const detail = error instanceof Error && !(error instanceof UserError) ? error.stack : messageOf(error);
      this.session.logFile.write('error', `${method}: ${detail}`);
      return { error: messageOf(error) };
    } finally {
      if (isAction) this.statusFeed.noteUserAction();
    }
  }

  /** The window closed, crashed, reloaded or lost its socket. */
  gone(reason: string): void {
    this.session.disarm(reason, this);
  }
}
