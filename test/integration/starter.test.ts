import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readWorkspace } from '../../electron/files/workspace';
import { NO_SOCAT } from '../support/needs';
import { CELLS } from '../support/race-car';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

const tabs = (name) => [{ name, layout: { panels: [] } }];

async function start(skip) {
  skip(...NO_SOCAT);
  const folder = scratch();
  const { session, ask } = await startSession(folder);
  await session.start({});
  const offer = (name) =>
    ask('offerStarter', { version: session.workspaces.version, tabs: tabs(name), indexed: [CELLS] });
  const edit = (changes) => ask('editWorkspace', { version: session.workspaces.version, edit: changes });
  return { folder, session, ask, offer, edit };
}

it('takes starters until the tabs are edited, and then keeps all of the last one', async ({ skip }) => {
  const { session, offer, edit } = await start(skip);
  await offer('First');
  await edit({ faults: [{ series: 'Flag', priority: 'error' }] });
  expect(await offer('Second')).toEqual({ tabs: tabs('Second'), indexed: [CELLS] });
  await edit({ tabs: tabs('Mine') });
  expect(await offer('Third')).toBeNull();
  expect(session.workspaces.current).toMatchObject({
    tabs: tabs('Mine'),
    indexed: [CELLS],
    faults: [{ series: 'Flag' }],
  });
});

it('does not count a starter as unsaved work, and saves it like any tabs', async ({ skip }) => {
  const { folder, session, ask, offer } = await start(skip);
  await offer('First');
  await ask('openWorkspace', {});
  expect([session.status().notices, session.workspaces.current.tabs]).toEqual([[], []]);
  expect(existsSync(join(folder, 'workspace.before.json'))).toBe(false);
  await offer('Second');
  const path = join(folder, 'team.workspace.json');
  await ask('saveWorkspace', { as: { path, replace: false } });
  expect(readWorkspace(path)).toMatchObject({ tabs: tabs('Second'), indexed: [CELLS] });
  expect(await offer('Third')).toBeNull();
});
