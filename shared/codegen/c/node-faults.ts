import { FAULT_ID_TYPE } from '../../catalog/model';
import { block, type Lines } from '../lines';
import type { CNode, CReception } from './node-plan';
import type { CPlan } from './plan';
import { comment, stringLiteral, type CFunction } from './syntax';

export interface NodePart {
  readonly declarations?: Lines;
  readonly variables?: Lines;
  readonly functions?: readonly CFunction[];
}

function followsFaults({ catalog }: CPlan, { firmware }: CNode): boolean {
  return firmware.hasFaultLibrary && catalog.faults.length > 0;
}

/** A node's faults have consecutive numbers. */
function faultsOf({ catalog }: CPlan, node: string | undefined): { first: number; count: number } {
  const own = catalog.faults.filter((fault) => fault.node === node);
  return { first: own[0]?.id ?? 0, count: own.length };
}

/** What a received message tells of another node's faults. `data` is its struct. */
export function noteFaults(plan: CPlan, node: CNode, { planned }: CReception, data: string): Lines {
  const { reportsFaults, senders } = planned.message;
  if (!reportsFaults || !followsFaults(plan, node)) return [];
  const { first, count } = faultsOf(plan, senders[0]);
  const members = plan.membersOf(planned).map((member) => `${data}.${member}`);
  if (reportsFaults === 'sync')
    return members.map((member, place) => `pitwall_states[${first + place}].is_latched = ${member};`);
  const [id, , state] = members;
  return `if (pitwall_within((int64_t)${id}, ${first}, ${first + count - 1})) pitwall_states[${id}].is_latched = ${state};`;
}

function reporting(plan: CPlan, { node, stem, ports }: CNode, idType: string): CFunction[] {
  const sendings = ports.flatMap((port) => port.sendings);
  const [event, sync] = ['event', 'sync'].map((kind) =>
    sendings.find(({ planned }) => planned.message.reportsFaults === kind),
  );
  if (!event || !sync) return [];
  const { first, count } = faultsOf(plan, node.name);
  const bits = sync.planned.signals.map((_, place) => `pitwall_states[${first + place}].is_latched`);
  return [
    {
      about: "Call it with each new value of one of this node's faults; any other is ignored. A change sends an event.",
      prototype: `void ${stem}_fault_update(${idType} id, float value)`,
      body: [
        `if (!pitwall_within((int64_t)id, ${first}, ${first + count - 1})) return;`,
        'if (!pitwall_fault_step(&pitwall_states[id], &pitwall_faults[id], value, pitwall_clock_ms())) return;',
        comment('If this is lost, the next sync tells of it.'),
        `(void)${event.send}(id, pitwall_fault_value(value), pitwall_states[id].is_latched);`,
      ],
    },
    {
      about: 'Call it often. It sends the sync message at its period, and tries again if that fails.',
      prototype: `void ${stem}_fault_periodic(void)`,
      body: [
        'static bool pitwall_has_sent;',
        'static uint32_t pitwall_sent_at;',
        'const uint32_t pitwall_now = pitwall_clock_ms();',
        `if (pitwall_has_sent && (uint32_t)(pitwall_now - pitwall_sent_at) < ${sync.planned.macro}_PERIOD_MS) return;`,
        `if (!${sync.send}(${bits.join(', ')})) return;`,
        'pitwall_has_sent = true;',
        'pitwall_sent_at = pitwall_now;',
      ],
    },
  ];
}

export function faultTexts({ catalog: { faults } }: CPlan, { stem, firmware }: CNode): NodePart {
  if (!firmware.showsFaultTexts || faults.length === 0) return {};
  const table = `const char *const ${stem}_fault_texts[PITWALL_FAULT_COUNT]`;
  return {
    declarations: [comment('What the display shows, by fault_id_t.'), `extern ${table};`],
    variables: block(
      `${table} =`,
      faults.map(({ text }) => `${stringLiteral(text)},`),
      '};',
    ),
  };
}

export function faultLibrary(plan: CPlan, node: CNode): NodePart {
  if (!followsFaults(plan, node)) return {};
  const idType = plan.types.find(({ type }) => type.name === FAULT_ID_TYPE)!.name;
  const isLatched = {
    about: "For any fault of the car. Another node's is as last heard, so check that its sync message is not stale.",
    prototype: `bool ${node.stem}_fault_is_latched(${idType} id)`,
    body: 'return pitwall_within((int64_t)id, 0, PITWALL_FAULT_COUNT - 1) && pitwall_states[id].is_latched;',
  };
  return {
    variables: 'static pitwall_fault_state_t pitwall_states[PITWALL_FAULT_COUNT];',
    functions: [isLatched, ...reporting(plan, node, idType)],
  };
}
