import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PortList } from '../../../shared/api/results';

const NET = '/sys/class/net';
const CAN_HARDWARE_TYPE = 280;
const UP_FLAG = 1;
const CLASSIC_MTU = 16;

/** NaN if the interface is gone. */
function readNumber(name: string, file: string): number {
  try {
    return Number(readFileSync(join(NET, name, file), 'latin1'));
  } catch {
    return NaN;
  }
}

function canInterfaces(): string[] {
  return existsSync(NET) ? readdirSync(NET).filter((name) => readNumber(name, 'type') === CAN_HARDWARE_TYPE) : [];
}

/** Why the interface cannot be used, with the cure. The socketcan package gives no reasons. */
export function interfaceProblem(name: string): string | null {
  if (process.platform !== 'linux') return 'SocketCAN exists only on Linux. Use an SLCAN adapter here.';
  if (readNumber(name, 'type') !== CAN_HARDWARE_TYPE) {
    const others = canInterfaces().join(', ');
    const cure = others ? `This machine has ${others}.` : 'Plug the adapter in, and look for its name with: ip link';
    return `There is no CAN interface ${name}. ${cure}`;
  }
  if (readNumber(name, 'flags') & UP_FLAG) return null;
  const bitrate = isVirtual(name) ? '' : ' type can bitrate 500000';
  return `${name} is down. Bring it up with: sudo ip link set ${name} up${bitrate}`;
}

/** A virtual interface has no controller, and counts the frames that are sent on it as received too. */
export function isVirtual(name: string): boolean {
  return name.startsWith('vcan');
}

export function takesFd(name: string): boolean {
  return readNumber(name, 'mtu') > CLASSIC_MTU;
}

export function framesReceivedBy(name: string): number {
  return readNumber(name, 'statistics/rx_packets');
}

export function listInterfaces(): PortList['interfaces'] {
  return canInterfaces().map((name) => ({ name, problem: interfaceProblem(name) }));
}
