import { Thread } from './thread';
import type { Services } from './worker';

/** A thread whose calls are typed by the name of its service. */
export class WorkerClient<Name extends keyof Services> extends Thread<Services[Name], Name> {}

/** In a thread of its own, so that neither capture nor the window waits for it. */
export async function inWorker<Name extends keyof Services, Result>(
  name: Name,
  job: (worker: WorkerClient<Name>) => Promise<Result>,
): Promise<Result> {
  const worker = new WorkerClient(name);
  try {
    return await job(worker);
  } finally {
    await worker.terminate();
  }
}
