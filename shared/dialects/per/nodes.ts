import { formatPosition } from '../../catalog/diagnostic';
import { suggest } from '../../text/nearest';
import type { Entry } from '../tree/entry';
import { attempt, UNUSABLE, type TreeValue } from '../tree/value';
import { attemptOrDoubt, type Attachment, type CarBus, type CarNode } from './car';
import { ATTACHMENT, entryOf, EXTERNAL_NODE_FILE, NODE_FILE, RX, type TRAFFIC } from './schema';

type Buses = ReadonlyMap<string, CarBus | undefined>;

function busNamed(buses: Buses, name: string, where: TreeValue): CarBus {
  const advice = suggest(name, buses.keys(), 'add it to bus_configs.json');
  if (!buses.has(name)) where.fail('unknown-bus', `there is no bus "${name}"; ${advice}`);
  const bus = buses.get(name);
  if (!bus) throw UNUSABLE;
  return bus;
}

function readTraffic(entry: Entry<typeof TRAFFIC>, bus: CarBus): Pick<Attachment, 'bus' | 'tx' | 'rx'> {
  const rx = (attempt(() => entry.items('rx')) ?? []).flatMap(
    (item) =>
      attempt(() => {
        const message = entryOf(item, RX);
        const [hasCallback = false, isInInterrupt = false] = [message.ifValid('callback'), message.ifValid('irq')];
        return { message: message.get('msg_name'), hasCallback, isInInterrupt, where: message.at('msg_name') };
      }) ?? [],
  );
  return { bus, tx: attemptOrDoubt([bus], () => entry.items('tx')) ?? [], rx };
}

function readBoard(root: TreeValue, buses: Buses, all: readonly CarBus[]): CarNode {
  const file = entryOf(root, NODE_FILE);
  const attachments = [...(file.child('busses')?.properties() ?? [])].flatMap(
    ([busName, { key, value }]) =>
      attemptOrDoubt(all, (): Attachment => {
        const entry = entryOf(value, ATTACHMENT);
        return {
          ...readTraffic(entry, busNamed(buses, busName, key)),
          where: entry.at('peripheral'),
          peripheral: entry.ifValid('peripheral'),
          acceptsAll: entry.ifValid('accept_all_messages') ?? false,
        };
      }) ?? [],
  );
  return { name: file.get('node_name'), attachments, file };
}

function readDevice(root: TreeValue, buses: Buses): CarNode {
  const file = entryOf(root, EXTERNAL_NODE_FILE);
  const where = file.at('bus_name');
  const traffic = readTraffic(file, busNamed(buses, file.get('bus_name'), where));
  return { name: file.get('node_name'), attachments: [{ ...traffic, where, acceptsAll: false }] };
}

/** The files come in node order. */
export function readNodes(boards: readonly TreeValue[], devices: readonly TreeValue[], buses: Buses): CarNode[] {
  const all = [...buses.values()].filter((bus) => bus !== undefined);
  const firstOf = new Map<string, TreeValue>();
  return [...boards, ...devices].flatMap((root, index) => {
    const node = attemptOrDoubt(all, () =>
      index < boards.length ? readBoard(root, buses, all) : readDevice(root, buses),
    );
    const where = root.child('node_name');
    if (!node || !where) return [];
    const first = firstOf.get(node.name);
    if (!first) {
      firstOf.set(node.name, where);
      return node;
    }
    // An exact copy of a file changes nothing.
    attemptOrDoubt(first.source.text === root.source.text ? [] : all, () =>
      where.fail(
        'duplicate-node',
        `${node.name} is already at ${formatPosition(first.position)}; rename or remove one`,
      ),
    );
    return [];
  });
}
