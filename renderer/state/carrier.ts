import { parse } from 'devalue';
import { create } from 'zustand';
import { SOCKET_PATH, type DesktopBridge, type Reply, type SocketReply } from '../../shared/api/carrier';
import type { Method, Params, Result } from '../../shared/api/requests';

export const desktop = (window as { pitwall?: DesktopBridge }).pitwall;

export const useCarrier = create(() => ({ lost: false }));

function openSocket(): DesktopBridge['request'] {
  const socket = new WebSocket(`${location.origin.replace(/^http/, 'ws')}${SOCKET_PATH}${location.search}`);
  const waiting = new Map<number, (reply: Reply) => void>();
  const lost = { error: 'The connection to Pitwall is lost.' };
  let lastId = 0;

  const settled = new Promise((resolve) => {
    socket.addEventListener('open', resolve);
    socket.addEventListener('close', resolve);
  });
  socket.addEventListener('message', ({ data }: MessageEvent<string>) => {
    const reply = parse(data) as SocketReply;
    waiting.get(reply.id)?.(reply);
    waiting.delete(reply.id);
  });
  socket.addEventListener('close', () => {
    useCarrier.setState({ lost: true });
    for (const answer of waiting.values()) answer(lost);
  });

  return async (method, params) => {
    await settled;
    if (socket.readyState !== WebSocket.OPEN) return lost;
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    return new Promise((resolve) => waiting.set(id, resolve));
  };
}

const carrier = desktop ?? { request: openSocket() };

/** Rejects with a sentence for the user. */
export async function request<Name extends Method>(method: Name, params: Params<Name>): Promise<Result<Name>> {
  const reply = await carrier.request(method, params);
  if ('error' in reply) throw new Error(reply.error);
  return reply.result as Result<Name>;
}
