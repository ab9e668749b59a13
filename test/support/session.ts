import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { Client } from '../../electron/session/client';
import { Session } from '../../electron/session/session';
import { startAdapter } from './slcan-emulator';

/** The app with no window, and an adapter that it is not yet connected to. `folder` must outlast them. */
export async function startSession(folder, fileManager?) {
  const recordings = join(folder, 'recordings');
  vi.stubEnv('PITWALL_RECORDINGS', recordings);
  const session = new Session(join(folder, 'settings.json'));
  const client = new Client(session, fileManager);
  const ask = async (method, params = {}) => {
    const reply = await client.handle(method, params);
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  };
  const adapter = await startAdapter();
  onTestFinished(async () => {
    await session.close();
    await adapter.unplug();
  });
  return { session, client, ask, adapter, recordings };
}
