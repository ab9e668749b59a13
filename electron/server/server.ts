import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { stringify } from 'devalue';
import sirv from 'sirv';
import { WebSocketServer, type WebSocket } from 'ws';
import { z } from 'zod';
import { SOCKET_PATH } from '../../shared/api/carrier';
import { codeOf, messageOf, UserError } from '../../shared/errors';
import { installation } from '../installation';
import { Client } from '../session/client';
import type { Session } from '../session/session';

const LOOPBACK = '127.0.0.1';
const MAX_REQUEST_BYTES = 4 * 2 ** 20;
const HEADERS = new Map([
  ['Content-Security-Policy', "frame-ancestors 'none'"],
  ['Referrer-Policy', 'no-referrer'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cache-Control', 'no-store'],
]);
const ENVELOPE = z.object({ id: z.number(), method: z.unknown(), params: z.unknown().optional() });

function attend(socket: WebSocket, session: Session): void {
  const client = new Client(session);
  const answer = async (text: string): Promise<void> => {
    const { id, method, params } = ENVELOPE.parse(JSON.parse(text));
    socket.send(stringify({ id, ...(await client.handle(method, params)) }));
  };
  socket.on('message', (data: Buffer) => void answer(data.toString()).catch(() => socket.terminate()));
  socket.on('error', () => socket.terminate());
  socket.on('close', () => client.gone('the window lost its connection'));
}

/** Serves the window on loopback. Port 0 takes a free one. */
export async function startServer(session: Session, port: number): Promise<{ address: string; close(): void }> {
  const token = Buffer.from(randomBytes(24).toString('base64url'));
  const isToken = (text = ''): boolean =>
    Buffer.byteLength(text) === token.length && timingSafeEqual(Buffer.from(text), token);
  const addressToken = ({ url = '' }: IncomingMessage): string | undefined => /[?&]token=([\w-]+)/.exec(url)?.[1];
  const cookieName = (): string => `pitwall-${port}`;
  const cookieToken = ({ headers }: IncomingMessage): string | undefined =>
    new RegExp(`${cookieName()}=([\\w-]+)`).exec(headers.cookie ?? '')?.[1];
  /** Another site can point its own name at loopback, or open a socket from its page. */
  const isOwn = ({ headers: { host, origin } }: IncomingMessage): boolean =>
    [`${LOOPBACK}:${port}`, `localhost:${port}`].includes(host ?? '') && (!origin || origin === `http://${host}`);

  // Looked up at each request, so that a rebuild does not leave it serving a stale list.
  const files = sirv(installation.page, { dev: true });
  const server = createServer((request, response) => {
    response.setHeaders(HEADERS);
    if (!isOwn(request) || !(isToken(addressToken(request)) || isToken(cookieToken(request)))) {
      return void response.writeHead(403).end('Open the whole address that "pitwall serve" printed.\n');
    }
    // The page's scripts and fonts are asked for without the token.
    response.setHeader('Set-Cookie', `${cookieName()}=${token.toString()}; HttpOnly; SameSite=Strict; Path=/`);
    // The page asks for no parts of files, and sirv throws for a range that runs backwards.
    delete request.headers.range;
    files(request, response);
  });

  const sockets = new WebSocketServer({
    noServer: true,
    path: SOCKET_PATH,
    maxPayload: MAX_REQUEST_BYTES,
    verifyClient: ({ req }: { req: IncomingMessage }) => isOwn(req) && isToken(addressToken(req)),
  });
  server.on('upgrade', (request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, (ws) => attend(ws, session)),
  );

  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new UserError(`Cannot listen on port ${port}: ${cause}. Choose another with --port.`);
  }
  port = (server.address() as AddressInfo).port;
  return {
    address: `http://${LOOPBACK}:${port}/?token=${token.toString()}`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
