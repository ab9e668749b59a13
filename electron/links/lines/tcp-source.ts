import { once } from 'node:events';
import { connect } from 'node:net';
import { codeOf, messageOf, UserError } from '../../../shared/errors';
import { CONNECT_TIMEOUT_MS, type Source } from './source';

const MAX_SILENCE_MS = 10_000;
const KEEPALIVE_MS = 2000;
const CAUSES: Partial<Record<string, string>> = {
  ECONNREFUSED: 'nothing listens on that port. Check the port, and that the sender runs',
  ENOTFOUND: 'there is no such host. Check its name',
  ABORT_ERR: 'it does not answer. Check that it is on, and on this network',
};

/**
 * A sender that loses power does not close its connection, and a reader that never writes would wait for ever. So
 * a connection is given up when its lines stop. While none have come, only the system's empty keepalive probes watch it.
 */
export function tcpSource(host: string, port: number, maxSilenceMs = MAX_SILENCE_MS): Source {
  const name = `TCP port ${port} of ${host}`;
  return {
    name,
    checklist: 'that the car is on and in range, and that this is the port of its frames',
    hasMessages: false,
    async open(listener) {
      const socket = connect({ host, port });
      try {
        await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
      } catch (error) {
        socket.destroy();
        throw new UserError(`Cannot reach ${name}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
      }
      socket.setKeepAlive(true, KEEPALIVE_MS);
      socket.once('data', () => socket.setTimeout(maxSilenceMs)).on('data', listener.bytes);
      socket.on('timeout', () => listener.lost(`Nothing has come from ${name} for ${maxSilenceMs / 1000} s.`));
      socket.on('error', (error) => listener.lost(`The connection to ${name} failed: ${messageOf(error)}.`));
      socket.on('close', () => listener.lost(`${name} has closed the connection.`));
      return () => Promise.resolve(void socket.destroy());
    },
  };
}
