import { FLOAT32_MAX } from '../../codec/scaling';
import { block } from '../lines';
import type { GeneratedFile } from '../target';
import { COMMON_HEADER } from './common';
import type { CPlan } from './plan';
import { headerFile, singleLiteral, sourceFile, stringLiteral } from './syntax';

export const FAULT_HEADER = '"pitwall_faults.h"';

const LONGEST_MS = 2 ** 31 - 1;

const DECLARATIONS = `typedef enum {
    PITWALL_FAULT_WARNING,
    PITWALL_FAULT_ERROR,
    PITWALL_FAULT_FATAL,
} pitwall_fault_priority_t;

/* A value is bad below min, at or above max, or as NaN. */
typedef struct {
    const char *name;
    pitwall_fault_priority_t priority;
    float min;
    float max;
    uint32_t time_to_latch_ms;
    uint32_t time_to_unlatch_ms;
} pitwall_fault_t;

/* By fault_id_t. */
extern const pitwall_fault_t pitwall_faults[PITWALL_FAULT_COUNT];

/* Clear is all zeros. While is_changing, a clear fault is pending and a latched one is recovering. */
typedef struct {
    bool is_latched;
    bool is_changing;
    uint32_t since_ms;
} pitwall_fault_state_t;

/* True if the value has latched or cleared the fault. */
bool pitwall_fault_step(pitwall_fault_state_t *state, const pitwall_fault_t *fault, float value, uint32_t now_ms);

/* What an event reports: the value, rounded and held within 0 to 65535. NaN gives 0. */
uint16_t pitwall_fault_value(float value);`;

const DEFINITIONS = `bool pitwall_fault_step(pitwall_fault_state_t *state, const pitwall_fault_t *fault, float value, uint32_t now_ms) {
    const bool is_bad = !(value >= fault->min && value < fault->max);
    if (is_bad == state->is_latched) {
        state->is_changing = false;
        return false;
    }
    if (!state->is_changing) state->since_ms = now_ms;
    state->is_changing = true;
    if ((uint32_t)(now_ms - state->since_ms) < (is_bad ? fault->time_to_latch_ms : fault->time_to_unlatch_ms)) return false;
    state->is_latched = is_bad;
    state->is_changing = false;
    return true;
}

uint16_t pitwall_fault_value(float value) {
    if (value >= 65535.0f) return 65535u;
    return (uint16_t)(value > 0.0f ? value + 0.5f : 0.0f);
}`;

export function faultFiles({ catalog: { faults }, losses }: CPlan): GeneratedFile[] {
  if (faults.length === 0) return [];
  const rows = faults.map(({ name, node, priority, min, max, latchMs, unlatchMs }) => {
    if (Math.max(-min, max) > FLOAT32_MAX)
      losses.add(`${node}/${name}`, 'its limits become the widest that a float holds');
    if (Math.max(latchMs, unlatchMs) > LONGEST_MS)
      losses.add(`${node}/${name}`, `its times become ${LONGEST_MS} ms at most`);
    const times = [latchMs, unlatchMs].map((time) => `${Math.min(time, LONGEST_MS)}u`);
    return `{${[stringLiteral(name), `PITWALL_FAULT_${priority.toUpperCase()}`, singleLiteral(min), singleLiteral(max), ...times].join(', ')}},`;
  });
  return [
    headerFile('pitwall_faults', [COMMON_HEADER], [`#define PITWALL_FAULT_COUNT ${faults.length}u`, '', DECLARATIONS]),
    sourceFile('pitwall_faults', [
      block('const pitwall_fault_t pitwall_faults[PITWALL_FAULT_COUNT] =', rows, '};'),
      '',
      DEFINITIONS,
    ]),
  ];
}
