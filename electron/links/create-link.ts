import { UserError } from '../../shared/errors';
import { adapterKind } from './adapter/adapter-link';
import { DRIVERS } from './adapters';
import { linesKind } from './lines/lines-link';
import type { Link, LinkKind } from './link';
import { demoKind, simulatorKind } from './simulator-link';
import { slcanKind } from './slcan/slcan-link';
import { socketcanKind } from './socketcan/socketcan-link';
import { udpKind } from './udp-link';

const KINDS = new Map<string, LinkKind>([
  ['socketcan', socketcanKind],
  ['slcan', slcanKind],
  ...DRIVERS.map((driver) => [driver.kind, adapterKind(driver)] as const),
  ['udp', udpKind],
  ['lines', linesKind],
  ['sim', simulatorKind],
  ['demo', demoKind],
]);

/** Makes the link of an address, `kind:target?option=value`, without opening it. */
export function createLink(address: string, busesInUse: readonly string[], password?: string): Link {
  const [, name = '', rest = ''] = /^(\w+):(.*)$/.exec(address) ?? [];
  const kind = KINDS.get(name);
  const [, target = '', query] =
    (kind?.hasPathsInOptions ? /^(.*?)(?:\?(.*))?$/ : /^(.*?)(?:\?([^?/\\]*))?$/).exec(rest) ?? [];
  if (!kind || (!target && !kind.allowsNoTarget)) {
    const examples = [...KINDS.values()].map(({ example }) => example).join(', ');
    throw new UserError(`"${address}" is no link. Links look like ${examples}.`);
  }
  const options = new URLSearchParams(query);
  for (const option of options.keys()) {
    if (options.getAll(option).length > 1) throw new UserError(`"${address}" has ${option} twice. Give it once.`);
    if (kind.options.includes(option)) continue;
    throw new UserError(`${name} links have no option "${option}". They take ${kind.options.join(', ') || 'none'}.`);
  }
  return kind.create(target, options, busesInUse, password);
}
