import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../../../electron/server/server';
import { Session } from '../../../electron/session/session';
import { SOCKET_PATH } from '../../../shared/api/carrier';

const folder = mkdtempSync(join(tmpdir(), 'pitwall-serve-'));
const session = new Session(join(folder, 'settings.json'));
const server = await startServer(session, 0);
afterAll(async () => {
  server.close();
  await session.close();
  rmSync(folder, { recursive: true });
});
const { host, port, search: token } = new URL(server.address);

async function statusOf(path, headers = {}) {
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
  return response.resume().statusCode;
}

function opens(search, headers = {}) {
  const socket = new WebSocket(`ws://${host}${SOCKET_PATH}${search}`, { headers });
  return once(socket, 'open').then(
    () => true,
    () => false,
  );
}

it('serves the page and the socket to the address that it printed', async () => {
  const own = { origin: `http://${host}` };
  expect([await statusOf(`/${token}`, own), await opens(token, own)]).toEqual([200, true]);
});

it.each([
  ['no token', '', {}],
  ['another token', `?token=${'A'.repeat(32)}`, {}],
  ['a foreign Origin', token, { origin: 'http://example.com' }],
  ['the Origin of another port', token, { origin: 'http://127.0.0.1:1' }],
  ['a foreign Host', token, { host: `example.com:${port}` }],
])('refuses %s', async (_, search, headers) => {
  expect([await statusOf(`/${search}`, headers), await opens(search, headers)]).toEqual([403, false]);
});

it.each(['/../cli.js', '/%2e%2e/cli.js', '/..%2fcli.js', '/..\\cli.js', '/assets/../../../package.json', '/%00'])(
  'serves nothing outside the page for %s',
  async (path) => expect(await statusOf(path + token)).toBe(404),
);

it('outlives a range that runs backwards', async () => {
  expect(await statusOf(`/${token}`, { range: 'bytes=50-10' })).toBe(200);
});
