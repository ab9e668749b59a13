import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import type { ExportFormat } from '../shared/api/tools';
import { messageOf } from '../shared/errors';
import { createBridgeService } from './bridge/service';
import { examineDefinitions, loadDefinitions } from './definitions/load';
import {
  compareDefinitions,
  exportDefinitions,
  formatDefinitions,
  saveSchemas,
  type Destination,
} from './definitions/tools';
import { createEngine } from './engine/engine';
import { createHistory } from './history/history';
import { LOG_JOBS } from './logs/jobs';
import { listRecordings } from './recording/library';
import { packSlice } from './recording/pack-slice';

const LOWEST_PRIORITY = 19;

const SERVICES = {
  engine: createEngine,
  history: createHistory,
  packer: () => ({ pack: packSlice }),
  bridge: createBridgeService,
  loader: () => ({ examine: examineDefinitions }),
  tools: () => ({
    export: ({ paths, format, to }: { paths: readonly string[]; format: ExportFormat; to: Destination }) =>
      exportDefinitions(loadDefinitions(...paths), format, to),
    compare: ({ before, after }: Record<'before' | 'after', readonly string[]>) =>
      compareDefinitions(loadDefinitions(...before), loadDefinitions(...after)),
    format: ({ paths, check }: { paths: readonly string[]; check: boolean }) => formatDefinitions(paths, { check }),
    saveSchemas,
  }),
  logs: () => ({ ...LOG_JOBS, listRecordings }),
};

export type Services = { [Name in keyof typeof SERVICES]: ReturnType<(typeof SERVICES)[Name]> };

// Links and deadlines are on the main thread, which must get a core at once. Elsewhere this would slow the whole process.
if (process.platform === 'linux')
  setPriority(Math.min(LOWEST_PRIORITY, getPriority() + (workerData === 'engine' ? 5 : 10)));

const service = SERVICES[workerData as keyof Services]() as Record<string, (params: unknown) => unknown>;

async function answer({ id, method, params }: { id: number; method: string; params: unknown }): Promise<void> {
  try {
    parentPort!.postMessage({ id, result: await service[method]!(params) });
  } catch (error) {
    parentPort!.postMessage({ id, error: messageOf(error) });
  }
}

parentPort!.on('message', (request: Parameters<typeof answer>[0]) => void answer(request));
