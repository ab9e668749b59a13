import { UserError } from '../../../shared/errors';
import { findAgain, identityOf, isUnplugged, openSerialPort, readAlways, type PortIdentity } from '../slcan/serial';
import type { Source } from './source';

const UNPLUG_POLL_MS = 500;

export function serialSource(firstPath: string, baud: number): Source {
  let path = firstPath;
  let identity: PortIdentity | undefined;
  return {
    name: `${firstPath} at ${baud} baud`,
    checklist: `that the car is on and in range, and that the radio runs at ${baud} baud`,
    hasMessages: false,
    async open(listener) {
      const found = identity ? await findAgain(path, identity) : path;
      if (found === undefined) throw new UserError(`${path} was unplugged.`);
      path = found;
      identity ??= await identityOf(path);
      const port = await openSerialPort(path, baud);
      const lose = (): void => listener.lost(`${path} was unplugged.`);
      readAlways(port, listener.bytes, lose);
      const timer = setInterval(() => isUnplugged(path) && lose(), UNPLUG_POLL_MS);
      return async () => {
        clearInterval(timer);
        if (port.isOpen) await new Promise((resolve) => port.close(resolve));
      };
    },
  };
}
