import { once } from 'node:events';
import { Socket } from 'node:net';
import { codeOf, messageOf, UserError } from '../../../shared/errors';
import type { Transport, TransportListener } from './transport';

const CONNECT_TIMEOUT_MS = 3000;
const KEEP_ALIVE_MS = 1000;

const CHECK_NETWORK = "Check that the adapter is on, and that this computer is on the adapter's network";
const CAUSES: Partial<Record<string, string>> = {
  ECONNREFUSED: "nothing listens on that port. Check the port in the adapter's settings",
  ENOTFOUND: 'there is no such host. Check the name, or give its IP address',
  ABORT_ERR: `it does not answer. ${CHECK_NETWORK}`,
};

function parseAddress(path: string): { host: string; port: number } {
  const [, bracketed, plain, digits] = /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d+)\/?$/i.exec(path) ?? [];
  const host = bracketed ?? plain;
  const port = Number(digits);
  if (host && port >= 1 && port <= 65535) return { host, port };
  // The text is not repeated, since it may hold a password.
  throw new UserError("A network adapter's address must look like slcan:tcp://192.168.4.1:3333, with a port.");
}

/**
 * It always ends with a reset. After an orderly close the system would go on trying to deliver what was written, and a
 * command could reach the car minutes later, when the Wi-Fi is back.
 */
export class TcpTransport implements Transport {
  isOpen = false;
  private readonly address: { host: string; port: number };
  // Without this option Node answers the adapter's close with an orderly one.
  private readonly socket = new Socket({ allowHalfOpen: true });

  constructor(private readonly path: string) {
    this.address = parseAddress(path);
  }

  async open({ bytes, ended }: TransportListener): Promise<void> {
    const { socket, path } = this;
    const onEnd = (): void => {
      if (!this.isOpen) return;
      void this.close();
      ended(`The connection to ${path} has ended.`);
    };
    socket.on('data', bytes).on('error', onEnd).on('end', onEnd);
    try {
      await once(socket.connect(this.address), 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
    } catch (error) {
      socket.destroy();
      const cause = CAUSES[codeOf(error) ?? ''] ?? `${messageOf(error) || codeOf(error)}. ${CHECK_NETWORK}`;
      throw new UserError(`Cannot reach ${path}: ${cause}.`);
    }
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
    this.isOpen = true;
  }

  write(text: string): void {
    if (this.isOpen) this.socket.write(text, 'latin1');
  }

  /** The unsent bytes are gone when this returns. */
  close(): Promise<void> {
    if (this.isOpen && !this.socket.destroyed) this.socket.resetAndDestroy();
    this.isOpen = false;
    return Promise.resolve();
  }

  findAgain(): Promise<string> {
    return Promise.resolve(this.path);
  }
}
