import { suggest } from '../../text/nearest';
import type { Attachment, CarBus, CarNode } from './car';

const FDCAN_FILTERS = { standard: 28, extended: 8 };
/** Fourteen banks of two. */
const BXCAN_FILTERS = 28;

export function checkFilters({ name, attachments }: CarNode): void {
  for (const peripheral of new Set(attachments.flatMap((attachment) => attachment.peripheral ?? []))) {
    const users = attachments.filter((attachment) => attachment.peripheral === peripheral);
    if (users.some((user) => user.acceptsAll)) continue;
    const check = (sharing: readonly Attachment[], most: number, kind: string): void => {
      const count = sharing.reduce((sum, { rx }) => sum + rx.length, 0);
      if (count <= most) return;
      const text = `${name} receives ${count} ${kind} on ${peripheral}, fault messages included, and it can filter ${most}`;
      sharing[0]!.where.report('error', 'too-many-filters', `${text}; receive fewer, or set "accept_all_messages"`);
    };
    if (!peripheral.startsWith('FDCAN')) check(users, BXCAN_FILTERS, 'messages');
    else {
      check(
        users.filter(({ bus }) => !bus.extended),
        FDCAN_FILTERS.standard,
        'standard messages',
      );
      check(
        users.filter(({ bus }) => bus.extended),
        FDCAN_FILTERS.extended,
        'extended messages',
      );
    }
  }
}

/** The nodes that receive each message of a bus, by the message's name. */
export function findReceivers(
  bus: CarBus,
  nodes: readonly CarNode[],
  mayLackSenders: boolean,
): Map<string, Set<string>> {
  const senders = new Map(bus.transmissions.map(({ name, sender }) => [name, sender]));
  // A message that cannot be linked still has a sender.
  for (const { name, attachments } of nodes) {
    const items = attachments.flatMap((attachment) => (attachment.bus === bus ? attachment.tx : []));
    for (const item of items) senders.set(String(item.child('msg_name')?.node.value), name);
  }
  const receivers = new Map([...senders.keys()].map((name) => [name, new Set<string>()]));
  for (const node of nodes) {
    for (const { message: name, where } of node.attachments.flatMap((attachment) =>
      attachment.bus === bus ? attachment.rx : [],
    )) {
      const sender = senders.get(name);
      if (sender === node.name) where.report('error', 'no-sender', `only ${sender} itself sends ${name}; remove this`);
      else if (sender !== undefined) receivers.get(name)!.add(node.name);
      else if (!mayLackSenders) {
        const advice = suggest(name, senders.keys(), "add it to a node's tx, or remove this");
        where.report('error', 'no-sender', `no node sends ${name} on ${bus.name}; ${advice}`);
      }
    }
  }
  return receivers;
}
