import { formatPosition } from '../../catalog/diagnostic';
import { FAULT_ID_TYPE, type Fault } from '../../catalog/model';
import type { Entry } from '../tree/entry';
import { attempt, type TreeValue } from '../tree/value';
import { attemptOrDoubt, type CarBus, type CarNode, type Transmission } from './car';
import { layOut, plainSignal, type Unplaced } from './layout';
import { entryOf, FAULT } from './schema';
import type { Types } from './system';

const MOST_FAULTS = 64;
const SYNC_PERIOD_MS = 100;

/** A node that has the fault library enabled. A fault that is no object leaves a gap. */
export interface Watcher {
  readonly node: CarNode;
  readonly where: TreeValue;
  readonly faults: readonly (Entry<typeof FAULT> | undefined)[];
}

function readWatcher(node: CarNode): Watcher[] {
  if (!node.file) return [];
  const [items, where] = [node.file.items('faults'), node.file.at('fault_library_enabled')];
  const faults = items.map((item) => attempt(() => entryOf(item, FAULT)));
  items[MOST_FAULTS]?.report(
    'error',
    'too-many-faults',
    `a node has ${MOST_FAULTS} faults at most; move or remove the rest`,
    { leftOut: true },
  );
  // Without faults, the switch moves no ID.
  if (faults.length === 0) return node.file.ifValid('fault_library_enabled') ? [{ node, where, faults }] : [];
  if (node.file.get('fault_library_enabled')) return [{ node, where, faults }];
  where.report('error', 'faults-disabled', `${node.name} has faults; set this to true, or remove them`, {
    leftOut: true,
  });
  return [];
}

export function readWatchers(nodes: readonly CarNode[], host: CarBus | undefined): Watcher[] {
  return nodes.flatMap((node) => attemptOrDoubt(host ? [host] : [], () => readWatcher(node)) ?? []);
}

function readFault(entry: Entry<typeof FAULT>, id: number, node: string, firstOf: Map<string, TreeValue>): Fault {
  const [min, max, name] = [entry.ifValid('min'), entry.ifValid('max'), entry.get('fault_name')];
  if (min !== undefined && max !== undefined && min >= max) {
    entry.at('min').report('error', 'empty-range', '"min" must be below "max", or no value is healthy; change one');
  }
  const first = firstOf.get(name.toUpperCase());
  const text = `this name is already at ${first && formatPosition(first.position)}, and case does not count; rename one`;
  if (first) entry.at('fault_name').report('error', 'duplicate-fault', text);
  else firstOf.set(name.toUpperCase(), entry.at('fault_name'));
  return {
    id,
    name,
    node,
    priority: entry.get('priority'),
    min: entry.get('min'),
    max: entry.get('max'),
    latchMs: entry.get('time_to_latch'),
    unlatchMs: entry.get('time_to_unlatch'),
    text: entry.get('lcd_message'),
  };
}

/** Numbers the faults of the whole car, and makes them the choices of `fault_id_t`. */
export function numberFaults(watchers: readonly Watcher[], types: Types, isInDoubt: boolean): Fault[] {
  const firstOf = new Map<string, TreeValue>();
  const all = watchers.flatMap(({ node, faults }) => faults.map((entry) => ({ node, entry })));
  const faults = all.flatMap(
    ({ node, entry }, id) => attempt(() => entry && readFault(entry, id, node.name, firstOf)) ?? [],
  );
  if (all.length === 0) return [];
  const base = types.get(types.has(FAULT_ID_TYPE) ? FAULT_ID_TYPE : 'uint16_t');
  const capacity = base && 2 ** (base.bits - Number(base.kind === 'signed'));
  if (capacity && all.length > capacity) {
    const text = `the car has ${all.length} faults, but ${FAULT_ID_TYPE} numbers only ${capacity}; give it a wider base type`;
    watchers.at(-1)!.where.report('error', 'narrow-fault-id', text, { leftOut: true });
  }
  const choices = isInDoubt ? [] : all.map(({ entry }, id) => entry?.ifValid('fault_name') ?? String(id));
  types.set(FAULT_ID_TYPE, base && { base: 'uint16_t', ...base, choices });
  return isInDoubt ? [] : faults;
}

function generate({ node, where, faults }: Watcher, host: CarBus, types: Types): Transmission[] {
  // A fault is reported even if its name starts like a reserved signal's.
  const signal = (name: string | undefined, typeName: string, summary?: string): Unplaced | undefined => {
    const type = types.get(typeName);
    return type && name !== undefined
      ? { signal: { ...plainSignal(name, typeName, type), role: 'value' }, summary }
      : undefined;
  };
  const message = (kind: 'event' | 'sync', signals: (Unplaced | undefined)[]) => {
    const name = `${node.name.toLowerCase()}_fault_${kind}`;
    const isClear = signals.length <= MOST_FAULTS && signals.every((item) => item !== undefined);
    return {
      where,
      name,
      sender: node.name,
      reportsFaults: kind,
      layout: isClear ? layOut(signals, `${host.name}/${name}`) : undefined,
    };
  };
  const event = message('event', [
    signal('idx', FAULT_ID_TYPE, 'The fault that changed'),
    signal('val', 'uint16_t', 'The value that made it change'),
    signal('state', 'bool', 'ON if it latched'),
  ]);
  const sync = message(
    'sync',
    faults.map((entry) => signal(entry?.ifValid('fault_name'), 'bool', entry?.ifValid('lcd_message'))),
  );
  return [
    { ...event, priority: 0, periodMs: null, description: `A fault of ${node.name} has latched or cleared` },
    { ...sync, priority: 1, periodMs: SYNC_PERIOD_MS, description: `Which faults of ${node.name} are latched` },
  ];
}

function addMessagesOf(watcher: Watcher, host: CarBus | undefined, types: Types): Transmission[] {
  const { node, where } = watcher;
  if (!host)
    return where.fail(
      'no-fault-bus',
      `${node.name} has faults, but no bus carries them; set "host_fault_library" on one`,
    );
  if (!node.attachments.some(({ bus }) => bus === host)) {
    where.fail('off-fault-bus', `${node.name} has faults, which travel on ${host.name}; attach it to that bus`);
  }
  return generate(watcher, host, types).filter((generated) => {
    const clash = host.transmissions.find(({ name }) => name.toLowerCase() === generated.name);
    const text = `${generated.name} is generated for the faults of ${node.name}; rename this message`;
    if (clash) attemptOrDoubt([host], () => clash.where.fail('generated-name', text));
    return !clash;
  });
}

/** Gives each node with faults its two messages, and makes the other nodes with the library receive them. */
export function addFaultMessages(watchers: readonly Watcher[], host: CarBus | undefined, types: Types): void {
  const generated = watchers
    .filter(({ faults }) => faults.length > 0)
    .flatMap((watcher) => attemptOrDoubt(host ? [host] : [], () => addMessagesOf(watcher, host, types)) ?? []);
  host?.transmissions.push(...generated);
  for (const { node, where } of watchers) {
    const rx = node.attachments.find(({ bus }) => bus === host)?.rx;
    for (const { name, sender } of generated) {
      if (sender !== node.name && !rx?.some((received) => received.message === name))
        rx?.push({ message: name, hasCallback: false, isInInterrupt: false, where });
    }
  }
}
