import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { codeOf, messageOf, UserError } from '../../shared/errors';

const RECEIVE_BUFFER_BYTES = 8 * 2 ** 20;
/** After this silence, another sender may take over. */
const SENDER_GONE_US = 2e6;

const CURES: Partial<Record<string, string>> = {
  EADDRINUSE: 'another program has that port. Close it',
  EACCES: 'you may not open that port. Choose one above 1023',
  EADDRNOTAVAIL: 'this computer has no such address. Leave it out, to listen on all',
};

/** Without a `host`, it listens on all of the computer's addresses. */
export async function listenOnUdp(port: number, host?: string): Promise<Socket> {
  const socket = createSocket({ type: 'udp4' });
  try {
    await once(socket.bind(port, host), 'listening');
  } catch (error) {
    socket.close();
    throw new UserError(`Cannot listen on UDP port ${port}: ${CURES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  }
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Some systems refuse what others cut down to their limit.
  }
  return socket;
}

/** Keeps a port to one sender at a time, since two cars on one bus would make wrong numbers. */
export class OneSender {
  private sender?: { address: string; time: number };

  constructor(private readonly port: number) {}

  /** Why a datagram from `address` is not taken, if it is not. */
  refuses(address: string, now: number): string | undefined {
    const { sender } = this;
    if (sender && sender.address !== address && now - sender.time < SENDER_GONE_US)
      return `${address} also sends to UDP port ${this.port}. Only ${sender.address} is recorded.`;
    this.sender = { address, time: now };
    return undefined;
  }
}
