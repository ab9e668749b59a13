import { resolve } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { CAR } from '../support/cli';
import { readLog } from '../support/logs';
import { NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

const DEMO = resolve('definitions/demo');

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function simulating() {
  const app = await startSession(scratch());
  await app.ask('loadDefinitions', { path: DEMO });
  await app.ask('connect', { address: `sim:${DEMO}` });
  return { ...app, addresses: () => app.session.status().links.map(({ address }) => address) };
}

it("never mixes made-up frames with a car's", async () => {
  const { session, ask, adapter, addresses } = await simulating();
  expect(session.status().recording.path).toMatch(/_simulated\.pitwall$/);
  await expect(ask('connect', { address: 'slcan:/no/such/port' })).rejects.toThrow('no serial port');
  expect(addresses()).toEqual([`sim:${DEMO}`]);

  await ask('connect', { address: adapter.address });
  await expect(ask('connect', { address: `sim:${DEMO}` })).rejects.toThrow('Disconnect from the car first');
  expect(addresses()).toEqual([adapter.address]);
  const { recording, links } = session.status();
  adapter.write('t1230\r');
  await expect.poll(() => session.status().recording.frames).toBe(1);
  await ask('disconnect', { link: links[0].id });
  expect(recording.path).not.toContain('simulated');
  expect((await readLog(recording.path)).lines).toEqual([expect.stringContaining('slcan0 123#')]);
});

it('stops a simulator when its definitions are replaced, and not when others are added', async () => {
  const { ask, addresses } = await simulating();
  await ask('loadDefinitions', { path: CAR, add: true });
  expect(addresses()).toHaveLength(1);
  await ask('loadDefinitions', { path: CAR });
  expect(addresses()).toEqual([]);
});
