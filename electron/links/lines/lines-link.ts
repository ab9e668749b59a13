import { isIPv4 } from 'node:net';
import type { LinkFacts, Reception } from '../../../shared/api/status';
import { UserError } from '../../../shared/errors';
import type { FrameSink, Link, LinkKind } from '../link';
import { brokerAddress } from '../mqtt/broker-address';
import { numberOption } from '../options';
import { mqttSource } from './mqtt-source';
import { Receiver } from './receiver';
import { serialSource } from './serial-source';
import type { Source } from './source';
import { tcpSource } from './tcp-source';
import { udpSource } from './udp-source';

const TICK_MS = 20;
const ONLY_RECEIVES = 'A lines: link only receives telemetry, so it cannot be armed and nothing can be sent on it.';
const FORMS =
  'lines:/dev/ttyUSB0?baud=115200, lines:COM5, lines:tcp://host:port, lines:udp://:port or lines:mqtt://host:port/topic';
const TLS_OPTIONS = ['ca', 'cert', 'key'] as const;

/** Frames as lines of text, from a radio or a network. Its buses are added as lines name them. */
class LinesLink implements Link {
  readonly buses = [];
  readonly canSend = false;
  readonly whyNoSending = ONLY_RECEIVES;
  readonly facts: LinkFacts;
  private closeSource?: () => Promise<void>;
  private isListening = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly source: Source,
    private readonly receiver: Receiver,
  ) {
    this.facts = { device: `Telemetry from ${source.name}`, bitrate: null, dataBitrate: null };
  }

  get reception(): Reception {
    return this.receiver.reception;
  }

  get silenceAdvice(): string {
    const { ageSeconds, malformed } = this.reception;
    const garbage = ageSeconds === null && malformed > 0 ? 'Bytes come, but no line is a frame such as 123#AABB. ' : '';
    return `${garbage}Check ${this.source.checklist}.`;
  }

  async open(sink: FrameSink): Promise<void> {
    const { receiver } = this;
    receiver.connect(sink);
    this.isListening = true;
    this.closeSource = await this.source.open({
      ...sink,
      bytes: (bytes) => {
        if (!this.isListening) return;
        receiver.push(bytes);
        this.tickWhileWaiting();
      },
      lost: (reason) => this.isListening && sink.lost(reason),
    });
    receiver.noteOpened();
  }

  refuses(): string {
    return 'the link only receives';
  }

  send(): Promise<void> {
    return Promise.reject(new UserError(ONLY_RECEIVES));
  }

  async close(): Promise<void> {
    if (!this.isListening) return;
    this.isListening = false;
    clearTimeout(this.timer);
    this.receiver.disconnect();
    await this.closeSource?.();
  }

  finish(): void {
    this.receiver.end();
  }

  successor(): Link {
    return new LinesLink(this.source, this.receiver);
  }

  private tickWhileWaiting(): void {
    if (this.timer || !this.receiver.isWaiting) return;
    this.timer = setTimeout(() => {
      // After a stall, what has arrived meanwhile is read first.
      setImmediate(() => {
        this.timer = undefined;
        if (!this.isListening) return;
        this.receiver.tick();
        this.tickWhileWaiting();
      });
    }, TICK_MS);
  }
}

function hostAndPort(scheme: string, text: string): { host: string; port: number } {
  const [, host = '', port] = /^(?:(\[[\da-f:.]+\]|[\w.-]*):)?(\d+)\/?$/i.exec(text) ?? [];
  const isHostRight = scheme === 'tcp' ? host !== '' : host === '' || isIPv4(host);
  if (isHostRight && Number(port) >= 1 && Number(port) <= 65_535)
    return { host: host.replace(/^\[|\]$/g, ''), port: Number(port) };
  throw new UserError(
    scheme === 'tcp'
      ? "Name the sender's host and port, as in lines:tcp://192.168.4.1:3333."
      : "Name a port, as in lines:udp://:5006, or one of this computer's addresses too, as in lines:udp://192.168.10.2:5006.",
  );
}

function topicOf(path: string): string {
  // Topics are taken as typed, except for the characters that mean something in an address.
  const topic = path.replace(/%(?:25|3f|40)/gi, decodeURIComponent);
  if (topic && !/[+#\0]/.test(topic)) return topic;
  throw new UserError('Name one topic, without + or #, as in lines:mqtt://localhost:1883/car/frames.');
}

function sourceOf(target: string, options: URLSearchParams, password: string | undefined): Source {
  const [, scheme, rest = ''] = /^(\w+):\/\/(.*)$/.exec(target) ?? [];
  if (scheme !== undefined && options.has('baud')) throw new UserError('baud is only for a serial port.');
  if (scheme === 'mqtt' || scheme === 'mqtts') {
    const [authority, ...levels] = rest.split('/');
    const [ca, cert, key] = TLS_OPTIONS.map((name) => options.get(name) ?? undefined);
    const address = brokerAddress({ broker: `${scheme}://${authority}`, password, ca, cert, key });
    return mqttSource(address, topicOf(levels.join('/')));
  }
  if (TLS_OPTIONS.some((name) => options.has(name))) throw new UserError('Certificates are only for lines:mqtts://.');
  if (scheme === 'tcp' || scheme === 'udp') {
    const { host, port } = hostAndPort(scheme, rest);
    return scheme === 'tcp' ? tcpSource(host, port) : udpSource(host || undefined, port);
  }
  if (scheme !== undefined || /^(?:tcp|udp|mqtts?):/.test(target))
    throw new UserError(`"lines:${target}" is no link. Telemetry links look like ${FORMS}.`);
  const baud = numberOption(options, 'baud') ?? 115_200;
  if (baud === 0) throw new UserError('baud must be above 0, such as 57600.');
  return serialSource(target, baud);
}

function listedBuses(options: URLSearchParams): string[] | undefined {
  const names = options.get('buses')?.split(',');
  if (names?.some((name) => !/^\S+$/.test(name)))
    throw new UserError('buses is a list of names, as in buses=can0,can1.');
  return names;
}

export const linesKind: LinkKind = {
  example: 'lines:/dev/ttyUSB0?baud=115200',
  options: ['baud', 'buses', ...TLS_OPTIONS],
  hasPathsInOptions: true,
  create(target, options, _busesInUse, password) {
    const source = sourceOf(target, options, password);
    return new LinesLink(source, new Receiver({ hasMessages: source.hasMessages, buses: listedBuses(options) }));
  },
};
