import { once } from 'node:events';
import { messageOf } from '../../../shared/errors';
import { listenOnUdp, OneSender } from '../udp-socket';
import type { Source } from './source';

export function udpSource(host: string | undefined, port: number): Source {
  return {
    name: `UDP port ${port}`,
    checklist: `that the car is on and in range, that it sends to this computer, and that the firewall lets UDP port ${port} in`,
    hasMessages: true,
    async open(listener) {
      const socket = await listenOnUdp(port, host);
      const sender = new OneSender(port);
      socket.on('message', (datagram, { address }) => {
        const refusal = sender.refuses(address, listener.now());
        if (!refusal) return listener.bytes(datagram);
        listener.warn(refusal);
        // It is no part of the sender's count, so it is not lost.
        listener.trouble('malformed', 1, refusal);
      });
      socket.on('error', (error) => listener.lost(`UDP port ${port} failed: ${messageOf(error)}.`));
      return async () => void (await once(socket.close(), 'close'));
    },
  };
}
