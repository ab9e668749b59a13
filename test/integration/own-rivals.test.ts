import { beforeEach, expect, it } from 'vitest';
import { saved } from '../support/logs';
import { NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function armed() {
  const { session, ask, adapter } = await startSession(scratch());
  await ask('connect', { address: adapter.address });
  const link = session.capture.links[0].id;
  await ask('arm', { link });
  return { ask, adapter, link, send: (frame, more = {}) => ask('send', { link, what: { frame }, ...more }) };
}

it('asks before it sends once what a repeat would undo', async () => {
  const { adapter, send } = await armed();
  await send('010#64', { periodMs: 60_000 });
  expect(await send('010#00')).toEqual({ warning: expect.stringContaining('010#64 is being repeated') });
  await send('010#01', { despiteRivals: true });
  expect(adapter.transmitted).toEqual(['t010164', 't010101']);
});

it('lets no repeat outlast the closing steps of a running sequence', async () => {
  const { ask, adapter, link, send } = await armed();
  await ask('loadSequence', { path: saved(['wait 1min', 'finally', 'send 010#00']) });
  await ask('runSequence', { link });
  await expect(send('010#64', { periodMs: 100 })).rejects.toThrow('would undo the steps');
  await send('011#01', { periodMs: 60_000 });
  await expect.poll(() => adapter.transmitted).toEqual(['t011101']);
});
