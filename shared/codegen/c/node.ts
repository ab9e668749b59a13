import { MAX_EXTENDED_ID, MAX_STANDARD_ID } from '../../can/frame';
import { hexId } from '../../can/hex';
import { block, type Lines } from '../lines';
import { frameLength } from '../prune';
import type { GeneratedFile } from '../target';
import { busHeader, membersOf } from './bus';
import { COMMON_HEADER } from './common';
import { FAULT_HEADER } from './fault-table';
import { faultLibrary, faultTexts, noteFaults, type NodePart } from './node-faults';
import type { CNode, CPort, CReception, CSending } from './node-plan';
import type { CPlan } from './plan';
import { comment, declare, define, definition, headerFile, sourceFile, type CFunction } from './syntax';

/** A reception with its place in the node's inbox. */
type Slot = CReception & { readonly slot: string };

function sender(plan: CPlan, { planned, bus, send }: CSending): CFunction {
  const { stem, macro, struct, message } = planned;
  const inputs = membersOf(plan, planned).filter(({ signal }) => signal.role === 'value');
  return {
    prototype: `bool ${send}(${inputs.map(({ rawType, member }) => `${rawType} ${member}`).join(', ') || 'void'})`,
    body: [
      `${struct} pitwall_data;`,
      `pitwall_frame_t pitwall_frame = {${macro}_MSG_ID, ${macro}_IS_EXTENDED, ${macro}_IS_FD, ${frameLength(message)}, {0}};`,
      `${stem}_init(&pitwall_data);`,
      inputs.map(({ member }) => `pitwall_data.${member} = ${member};`),
      `if (!${stem}_pack(&pitwall_data, pitwall_frame.data, sizeof pitwall_frame.data)) return false;`,
      `return pitwall_send_frame(${bus.constant}, &pitwall_frame);`,
    ],
  };
}

function dispatcher(plan: CPlan, node: CNode, slots: readonly Slot[]): Lines {
  const handle = (reception: Slot): Lines => {
    const { planned, hasCallback, callback } = reception;
    const slot = `${node.stem}_inbox.${reception.slot}`;
    const body = [
      `if (frame->extended != ${planned.macro}_IS_EXTENDED) return false;`,
      `if (!${planned.stem}_unpack(&${slot}.data, frame->data, frame->length)) return false;`,
      `${slot}.received_at_ms = pitwall_clock_ms();`,
      `${slot}.was_received = true;`,
      noteFaults(plan, node, reception, `${slot}.data`),
      hasCallback && `${callback}(&${slot}.data);`,
      'return true;',
    ];
    return block(`if (frame->id == ${planned.macro}_MSG_ID)`, body);
  };
  const onBuses = node.ports.map(({ bus }) => {
    const own = slots.filter((slot) => slot.bus === bus);
    return own.length > 0 && block(`if (bus == ${bus.constant})`, own.map(handle));
  });
  return [slots.length === 0 && ['(void)bus;', '(void)frame;'], onBuses, 'return false;'];
}

function reception(plan: CPlan, node: CNode): NodePart {
  const { stem } = node;
  const receptions = node.ports.flatMap((port) => port.receptions);
  const names = plan.localNames(
    receptions.map(({ planned }) => [`${node.node.name}/${planned.message.name}`, planned.stem]),
  );
  const slots = receptions.map((item, place) => ({ ...item, slot: names[place]! }));
  const parameters = '(pitwall_bus_t bus, const pitwall_frame_t *frame)';
  const staleChecks = slots
    .filter(({ planned }) => planned.timing.period > 0)
    .map(({ planned, isStale, slot }, place) => ({
      about:
        place === 0 ? 'A periodic message is stale until it first comes, and after 2.5 periods without it.' : undefined,
      prototype: `bool ${isStale}(void)`,
      body: [
        `if (!${stem}_inbox.${slot}.was_received) return true;`,
        comment('Read before the clock, since an interrupt may move it on.'),
        `const uint32_t pitwall_then = ${stem}_inbox.${slot}.received_at_ms;`,
        `return (uint32_t)(pitwall_clock_ms() - pitwall_then) > ${planned.macro}_STALE_TIMEOUT_MS;`,
      ],
    }));
  const fields = slots.map(
    ({ planned, slot }) =>
      `struct { ${planned.struct} data; volatile uint32_t received_at_ms; volatile bool was_received; } ${slot};`,
  );
  return {
    declarations: slots.length > 0 && [
      comment('The latest of each message. Copy one that an interrupt writes with that interrupt off.'),
      block('typedef struct', fields, `} ${stem}_inbox_t;`),
      `extern ${stem}_inbox_t ${stem}_inbox;`,
    ],
    variables: slots.length > 0 && `${stem}_inbox_t ${stem}_inbox;`,
    functions: [
      {
        about: 'Call it in the receive interrupt. False unless it took the frame, which is then for the next function.',
        prototype: `bool ${stem}_receive_irq${parameters}`,
        body: dispatcher(
          plan,
          node,
          slots.filter(({ isInInterrupt }) => isInInterrupt),
        ),
      },
      {
        about: 'Call it from a task. False for a frame that this node does not receive here, or that is too short.',
        prototype: `bool ${stem}_receive${parameters}`,
        body: dispatcher(
          plan,
          node,
          slots.filter(({ isInInterrupt }) => !isInInterrupt),
        ),
      },
      ...staleChecks,
    ],
  };
}

function callbacks({ ports }: CNode): NodePart {
  const prototypes = ports
    .flatMap((port) => port.receptions)
    .filter(({ hasCallback }) => hasCallback)
    .map(({ callback, planned }) => `void ${callback}(const ${planned.struct} *data)`);
  if (prototypes.length === 0) return {};
  return {
    declarations: [
      comment('Define those that you need. Where the compiler has no weak symbols, define all.'),
      prototypes.map((line) => `${line};`),
    ],
    variables: [
      '#ifdef PITWALL_WEAK',
      prototypes.map((line) => definition(`PITWALL_WEAK ${line}`, '(void)data;')),
      '',
      '#endif',
    ],
  };
}

function filterList({ port, filters, receptions }: CPort): NodePart {
  const rows = port.acceptsAll
    ? ['{0u, 0u, false},', '{0u, 0u, true},']
    : receptions.map(({ planned: { macro, message } }) => {
        const mask = hexId(message.extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID, message.extended);
        return `{${macro}_MSG_ID, 0x${mask}u, ${macro}_IS_EXTENDED},`;
      });
  const table = `const pitwall_filter_t ${filters}_filters[${Math.max(1, rows.length)}]`;
  const about = `${port.bus}${port.peripheral ? ` on ${port.peripheral}` : ''}${port.acceptsAll ? ', which passes every frame' : ''}`;
  return {
    declarations: [
      comment(`The filters of ${about}.`),
      `#define ${filters.toUpperCase()}_FILTER_COUNT ${rows.length}`,
      `extern ${table};`,
    ],
    // C has no empty array. This row would pass nothing, since no ID is that high.
    variables: block(`${table} =`, rows.length > 0 ? rows : '{0xFFFFFFFFu, 0xFFFFFFFFu, false},', '};'),
  };
}

export function nodeFiles(plan: CPlan, node: CNode): GeneratedFile[] {
  const senders = node.ports.flatMap(({ sendings }) => sendings.map((sending) => sender(plan, sending)));
  const sending: NodePart = {
    declarations:
      senders.length > 0 &&
      comment('These take raw values. They fail if one is too wide, or if the frame cannot be sent.'),
    functions: senders,
  };
  const parts = [
    sending,
    reception(plan, node),
    callbacks(node),
    ...node.ports.map(filterList),
    faultLibrary(plan, node),
    faultTexts(plan, node),
  ];
  const includes = [
    COMMON_HEADER,
    ...(plan.catalog.faults.length > 0 ? [FAULT_HEADER] : []),
    ...node.ports.map(({ bus }) => busHeader(bus)),
  ];
  return [
    headerFile(
      node.file,
      includes,
      parts.map(({ declarations, functions }) => ['', declarations, functions?.map(declare)]),
    ),
    sourceFile(node.file, [
      parts.map(({ variables }) => ['', variables]),
      parts.map(({ functions }) => functions?.map(define)),
    ]),
  ];
}
