import type { Firmware, Node, Port, Reception } from '../../catalog/model';
import { cName, type CBus, type CMessage, type CPlan } from './plan';

export interface CSending {
  readonly planned: CMessage;
  readonly bus: CBus;
  readonly send: string;
}

export interface CReception extends Omit<Reception, 'message'> {
  readonly planned: CMessage;
  readonly bus: CBus;
  readonly callback: string;
  readonly isStale: string;
}

export interface CPort {
  readonly port: Port;
  readonly bus: CBus;
  readonly filters: string;
  readonly sendings: readonly CSending[];
  readonly receptions: readonly CReception[];
}

export interface CNode {
  readonly node: Node;
  readonly firmware: Firmware;
  readonly stem: string;
  readonly file: string;
  readonly ports: readonly CPort[];
}

const NODE_SUFFIXES = [
  'inbox',
  'inbox_t',
  'receive',
  'receive_irq',
  'fault_update',
  'fault_is_latched',
  'fault_periodic',
  'fault_texts',
];

function planPort(plan: CPlan, node: Node, stem: string, port: Port): CPort {
  const bus = plan.buses.find((candidate) => candidate.bus.name === port.bus)!;
  const claim = (name: string): string => plan.claim(node.name, `${stem}_${name}`);
  const filters = plan.claim(node.name, `${stem}_${bus.stem}`, (name) => [
    `${name}_filters`,
    `${name.toUpperCase()}_FILTER_COUNT`,
  ]);
  const sendings = bus.messages
    .filter(({ message }) => message.senders.includes(node.name))
    .map((planned) => ({ planned, bus, send: claim(`send_${planned.stem}`) }));
  const receptions = bus.messages.flatMap((planned) => {
    // A message may be listed twice.
    const listed = port.receptions.filter(({ message }) => message === planned.message.name);
    if (listed.length === 0) return [];
    const [hasCallback, isInInterrupt] = [listed.some((rx) => rx.hasCallback), listed.some((rx) => rx.isInInterrupt)];
    return {
      planned,
      bus,
      hasCallback,
      isInInterrupt,
      callback: claim(`on_${planned.stem}`),
      isStale: claim(`${planned.stem}_is_stale`),
    };
  });
  return { port, bus, filters, sendings, receptions };
}

/** Every name starts with its node's, so that several nodes can be linked into one test. */
export function planNodes(plan: CPlan): CNode[] {
  return plan.catalog.nodes.flatMap((node) => {
    const { firmware } = node;
    if (!firmware) return [];
    const stem = plan.claim(node.name, cName(node.name, 'node').toLowerCase(), (name) =>
      NODE_SUFFIXES.map((suffix) => `${name}_${suffix}`),
    );
    return {
      node,
      firmware,
      stem,
      file: `${stem}_node`,
      ports: firmware.ports.map((port) => planPort(plan, node, stem, port)),
    };
  });
}
