import type { RemoteInfo, Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import type { LinkFacts } from '../../shared/api/status';
import {
  isPerRecord,
  PER_BUSES,
  PER_DATA_AT,
  PER_RECORD_BYTES,
  perBusOf,
  perFlagsOf,
  perIdOf,
} from '../../shared/can/per-record';
import { messageOf, UserError } from '../../shared/errors';
import { DeviceClock } from './device-clock';
import type { FrameSink, Link, LinkKind } from './link';
import { listenOnUdp, OneSender } from './udp-socket';

/** Records of one datagram that lie further apart are not on one clock. */
const LONGEST_DATAGRAM_MS = 10_000;
const ONLY_RECEIVES = "PER's logger stream goes one way";

/** The stream of PER's logger. */
class UdpLink implements Link {
  readonly buses = PER_BUSES;
  readonly canSend = false;
  readonly facts: LinkFacts;
  readonly silenceAdvice: string;
  private readonly clock = new DeviceClock(1000 * 2 ** 32);
  private socket?: Socket;
  private readonly sender: OneSender;

  constructor(
    private readonly port: number,
    private readonly host?: string,
  ) {
    this.sender = new OneSender(port);
    this.facts = { device: `PER's logger on UDP port ${port}`, bitrate: null, dataBitrate: null };
    this.silenceAdvice = `Check that the logger is on and on this network, and that the firewall lets UDP port ${port} in.`;
  }

  async open(sink: FrameSink): Promise<void> {
    const socket = await listenOnUdp(this.port, this.host);
    this.socket = socket.on('message', (datagram, from) => this.receive(datagram, from, sink));
    socket.on('error', (error) => sink.lost(`UDP port ${this.port} failed: ${messageOf(error)}.`));
  }

  refuses(): string {
    return ONLY_RECEIVES;
  }

  send(): Promise<void> {
    return Promise.reject(new UserError(ONLY_RECEIVES));
  }

  async close(): Promise<void> {
    const { socket } = this;
    this.socket = undefined;
    if (socket) await once(socket.close(), 'close');
  }

  successor(): Link {
    return new UdpLink(this.port, this.host);
  }

  private receive(datagram: Buffer, { address }: RemoteInfo, sink: FrameSink): void {
    const now = sink.now();
    if (datagram.length % PER_RECORD_BYTES !== 0)
      return sink.trouble(
        'malformed',
        1,
        `A datagram from ${address} has ${datagram.length} bytes, which are no whole records.`,
      );
    const places: number[] = [];
    for (let at = 0; at < datagram.length; at += PER_RECORD_BYTES) {
      if (isPerRecord(datagram.readUInt32LE(at), datagram.readInt32LE(at + 4))) places.push(at);
      else sink.trouble('malformed', 1, `A datagram from ${address} holds a record that is no frame.`);
    }
    if (places.length === 0) return;
    const refusal = this.sender.refuses(address, now);
    if (refusal) {
      sink.warn(refusal);
      return sink.trouble('lost', places.length, refusal);
    }

    // The newest has waited least.
    const newest = datagram.readUInt32LE(places.at(-1));
    const newestTime = this.clock.timeOf(1000 * newest, now);
    for (const at of places) {
      const [age, word] = [(newest - datagram.readUInt32LE(at)) | 0, datagram.readInt32LE(at + 4)];
      const time = newestTime - (Math.abs(age) < LONGEST_DATAGRAM_MS ? 1000 * age : 0);
      sink.frame(
        time,
        perBusOf(word),
        perIdOf(word),
        perFlagsOf(word),
        datagram.subarray(at + PER_DATA_AT, at + PER_RECORD_BYTES),
      );
    }
  }
}

export const udpKind: LinkKind = {
  example: 'udp:5005',
  options: [],
  create(target) {
    const [, host, port] = /^(?:(.+):)?(\d+)$/.exec(target) ?? [];
    if (!(Number(port) >= 1 && Number(port) <= 65_535) || (host !== undefined && !isIPv4(host))) {
      throw new UserError(
        `"udp:${target}" is no link. Name a port, as in udp:5005, or one of this computer's addresses too, as in udp:192.168.10.2:5005.`,
      );
    }
    return new UdpLink(Number(port), host);
  },
};
