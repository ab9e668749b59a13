// One way to drive every kind of link. What a kind lacks here, it cannot do.
import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { frameLine } from '../../electron/links/slcan/protocol';
import { parseFrameToSend } from '../../shared/can/frame-text';
import { ADDRESSES, startStandIn } from './adapters';
import { framesOf } from './cli';
import { perRecords } from './logs';
import { startAdapter } from './slcan-emulator';

const usbAdapter = (kind) => ({
  has: ['anyFrame', 'fd', 'sending', 'listenOnly', 'stamps', 'unplugging'],
  async start(folder) {
    const adapter = startStandIn(kind, folder);
    return {
      ...adapter,
      address: `${ADDRESSES[kind]}?bitrate=500k&dataBitrate=2M`,
      unplug: async () => adapter.command('unplugged 1'),
      plugIn: async () => adapter.command('unplugged 0'),
      stop: async () => undefined,
    };
  },
});

const slcan = (firstTcpPort?) => ({
  has: ['anyFrame', 'fd', 'sending', 'listenOnly', 'stamps', 'unplugging'],
  async start(folder) {
    const start = (tcpPort) => startAdapter({ profile: 'nakakiyo', path: `${folder}/tty`, tcpPort });
    let adapter = await start(firstTcpPort);
    const sent = [];
    return {
      address: `${adapter.address}&dataBitrate=2M`,
      hear: (text, micros?) => adapter.hear(frameLine(parseFrameToSend(text)), micros),
      transmitted: () => [...sent, ...adapter.transmitted],
      /** Its frames are logged as lines. */
      spell: (text) => frameLine(parseFrameToSend(text)),
      unplug: () => (sent.push(...adapter.transmitted), adapter.unplug()),
      plugIn: async () => void (adapter = await start(adapter.tcpPort)),
      stop: () => adapter.unplug(),
    };
  },
});

const socketcan = {
  has: ['anyFrame', 'sending', 'unplugging'],
  async start() {
    const witness = spawn('candump', ['-L', '-D', 'vcan0'], { stdio: ['ignore', 'pipe', 'ignore'] });
    const heard = [];
    let log = '';
    witness.stdout.on('data', (text) => (log += text));
    const hear = (text) => (heard.push(text), void execFileSync('cansend', ['vcan0', text]));
    while (log === '') {
      hear('7FF#');
      await once(witness.stdout, 'data', { signal: AbortSignal.timeout(500) }).catch(() => undefined);
    }
    return {
      address: 'socketcan:vcan0',
      hear,
      transmitted: () => framesOf(log).filter((text) => !heard.includes(text)),
      unplug: async () => void execFileSync('ip', ['link', 'set', 'vcan0', 'down']),
      plugIn: async () => void execFileSync('ip', ['link', 'set', 'vcan0', 'up']),
      stop: async () => void witness.kill(),
    };
  },
};

const udp = {
  has: ['stamps'],
  async start() {
    const [logger, probe] = [0, 1].map(() => createSocket('udp4').bind(0, '127.0.0.1'));
    await Promise.all([once(logger, 'listening'), once(probe, 'listening')]);
    const { port } = probe.address();
    await once(probe.close(), 'close');
    return {
      address: `udp:127.0.0.1:${port}`,
      hear(text, micros = 1000 * performance.now()) {
        const { id, data } = parseFrameToSend(text);
        logger.send(perRecords([Math.floor(micros / 1000), 0, id, data[0]]), port, '127.0.0.1');
      },
      stop: async () => void logger.close(),
    };
  },
};

export const LINK_KINDS = {
  slcan: slcan(),
  'slcan over TCP': slcan(0),
  socketcan,
  udp,
  pcan: usbAdapter('pcan'),
  kvaser: usbAdapter('kvaser'),
  gsusb: usbAdapter('gsusb'),
};
