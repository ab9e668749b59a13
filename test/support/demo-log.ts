import { loadDefinitions } from '../../electron/definitions/load';
import { hexBytes, hexId } from '../../shared/can/hex';
import { demoScript } from '../../shared/simulate/demo-car';
import { Simulator } from '../../shared/simulate/simulator';

/** What the demo car sends in its first seconds, as a candump log. It has no cells, which are most of the frames. */
export function demoLog(seconds) {
  const { catalog } = loadDefinitions('definitions/demo');
  const messages = catalog.messages.filter(({ name }) => name !== 'Cell Data');
  const lines = [];
  new Simulator({ ...catalog, messages }, { script: demoScript() }).run(1e6 * seconds, (time, _bus, id, _flags, data) =>
    lines.push(`(${(1_700_000_000 + time / 1e6).toFixed(6)}) can0 ${hexId(id, id > 0x7ff)}#${hexBytes(data)}\n`),
  );
  return lines.join('');
}
