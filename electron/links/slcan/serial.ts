import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Serial from 'serialport';
import type { PortList } from '../../../shared/api/results';
import { messageOf, UserError } from '../../../shared/errors';

const load = (): typeof Serial => createRequire(__filename)('serialport') as typeof Serial;

// The package's own type for this does not resolve.
interface PortInfo {
  path: string;
  vendorId?: string;
  productId?: string;
  manufacturer?: string;
}

const ADAPTER_NAMES = new Map([
  ['ad50:60c4', 'CANable'],
  ['16d0:117e', 'CANable 2'],
  ['0403:ffa8', 'Lawicel CANUSB'],
]);

function cureFor(path: string, cause: string): string {
  if (/no such file|not found/i.test(cause))
    return `There is no serial port ${path}. Plug the adapter in, or check the name.`;
  if (/busy|lock|temporarily unavailable|access denied/i.test(cause)) {
    return `${path} is busy. Close what is using it: a link that is already open, slcand, or a serial monitor.`;
  }
  if (/permission denied|not permitted/i.test(cause)) {
    return `You may not open ${path}. Join its group with: sudo usermod -aG dialout $USER, then log in again.`;
  }
  if (/ioctl|directory/i.test(cause))
    return `${path} is not a serial port. Adapters have names like /dev/ttyACM0 or COM3.`;
  return `Cannot open ${path}: ${cause}. Unplug the adapter and plug it in again.`;
}

export async function openSerialPort(path: string, baudRate: number): Promise<Serial.SerialPort> {
  const port = new (load().SerialPort)({ path, baudRate, autoOpen: false });
  try {
    await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
  } catch (error) {
    throw new UserError(cureFor(path, messageOf(error)));
  }
  // Some USB adapters stay mute without DTR. A port that has no such line refuses, which does no harm.
  await new Promise((resolve) => port.set({ dtr: true, rts: true }, resolve));
  return port;
}

/** A port that vanishes does not always fail a read, so its name is watched too. */
export function isUnplugged(path: string): boolean {
  return process.platform !== 'win32' && !existsSync(path);
}

export async function listSerialPorts(): Promise<PortList['serialPorts']> {
  // On Linux the list comes from udevadm, which small systems lack. A path can still be typed.
  const listing = load().SerialPort.list() as Promise<PortInfo[]>;
  const ports = await listing.catch(() => []);
  return ports
    .map(({ path, vendorId, productId, manufacturer }) => {
      const adapter = ADAPTER_NAMES.get(`${vendorId}:${productId}`.toLowerCase());
      return { path, description: adapter ?? manufacturer ?? '', rank: adapter ? 0 : vendorId ? 1 : 2 };
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ path, description }) => ({ path, description }));
}
