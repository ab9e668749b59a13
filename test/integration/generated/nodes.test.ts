import { beforeEach, expect, it } from 'vitest';
import { PER } from '../../fixtures/cars';
import { load } from '../../support/catalogs';
import { runC } from '../../support/generated/compile-c';
import { exportTo } from '../../support/generated/trials';
import { NO_GCC } from '../../support/needs';

beforeEach(({ skip }) => skip(...NO_GCC));

/** Links every node into one program, in which the dash hears what is sent unless `is_cut`. Gives the words it prints. */
function runCar(body, { start = 0, extra = '' } = {}) {
  const { folder, paths } = exportTo(load(PER), 'c');
  const main = `
    #include "bms_node.h"
    #include "dash_node.h"
    #include "inverter_node.h"
    #include <math.h>
    #include <stdio.h>
    #define SAY(value) printf("%d ", (int)(value))
    #define AT(ms) now = ${start}u + (ms)
    static uint32_t now = ${start}u;
    static bool is_cut, is_full;
    static pitwall_frame_t last;
    uint32_t pitwall_clock_ms(void) { return now; }
    bool pitwall_send_frame(pitwall_bus_t bus, const pitwall_frame_t *frame) {
      if (is_full) return false;
      last = *frame;
      printf("%X#", (unsigned)frame->id);
      for (int at = 0; at < frame->length; at++) printf("%02X", frame->data[at]);
      printf(" ");
      if (!is_cut && !dash_receive_irq(bus, frame)) dash_receive(bus, frame);
      return true;
    }
    ${extra}
    int main(void) { ${body} }`;
  return runC(
    folder,
    paths.filter((path) => path.endsWith('.c')),
    main,
  ).trim();
}

// HOT is healthy from -10 to below 60, latches after 100 ms and clears after 200. Its event has ID 1.
const [LATCHES, CLEARS] = [(value) => `1#0000${value}01`, (value) => `1#0000${value}00`];
const SCENARIOS = [
  [
    'stays clear at min',
    [
      [0, -10],
      [500, -10],
    ],
    '00',
  ],
  [
    'is pending at max, and latches after its time',
    [
      [0, 60],
      [99, 60],
      [100, 61],
      [900, 61],
    ],
    `00 ${LATCHES('3D00')} 11`,
  ],
  [
    'clears from pending, and starts its time anew',
    [
      [0, 70],
      [90, 0],
      [100, 70],
      [199, 70],
      [200, 70],
    ],
    `0000 ${LATCHES('4600')} 1`,
  ],
  [
    'takes NaN, and a value below min, for bad',
    [
      [0, 'NAN'],
      [100, -10.5],
    ],
    `0 ${LATCHES('0000')} 1`,
  ],
  [
    'recovers, and clears after its time',
    [
      [0, 1e9],
      [100, 1e9],
      [150, 5],
      [349, 5],
      [350, 5],
    ],
    `0 ${LATCHES('FFFF')} 111 ${CLEARS('0500')} 0`,
  ],
  [
    'latches again from recovering, with no event',
    [
      [0, 70],
      [100, 70],
      [150, 5],
      [340, 70],
      [360, 5],
      [559, 5],
      [560, 5],
    ],
    `0 ${LATCHES('4600')} 11111 ${CLEARS('0500')} 0`,
  ],
];

it.each(SCENARIOS)('has a fault that %s, also while the clock wraps', (_, steps, expected) => {
  const body = steps.map(
    ([time, value]) => `AT(${time}); bms_fault_update(FAULT_ID_HOT, ${value}); SAY(bms_fault_is_latched(FAULT_ID_HOT));
      if (dash_fault_is_latched(FAULT_ID_HOT) != bms_fault_is_latched(FAULT_ID_HOT)) return 1;`,
  );
  expect(runCar(body.join('\n'), { start: 2 ** 32 - 50 }).replace(/(?<=\b[01]) (?=[01]\b(?!#))/g, '')).toBe(expected);
});

it('latches at once without a time, and ignores faults of other nodes', () => {
  const body = `bms_fault_update(FAULT_ID_OPEN, 1); bms_fault_update(FAULT_ID_DIM, 9); AT(999); bms_fault_update(FAULT_ID_DIM, 9);
    bms_fault_update(999, 9); SAY(bms_fault_is_latched(FAULT_ID_DIM)); SAY(bms_fault_is_latched(999));`;
  expect(runCar(body)).toBe('1#0100010001 0 0');
});

it('sends sync messages at their period, which make up for a lost event', () => {
  const body = `is_cut = true; bms_fault_update(FAULT_ID_OPEN, 1); is_cut = false; SAY(dash_fault_is_latched(FAULT_ID_OPEN));
    is_full = true; bms_fault_periodic(); is_full = false; AT(1); bms_fault_periodic(); SAY(dash_fault_is_latched(FAULT_ID_OPEN));
    AT(100); bms_fault_periodic(); SAY(7); AT(101); bms_fault_periodic();`;
  expect(runCar(body)).toBe('1#0100010001 0 4#02 1 7 4#02');
});

it('sends raw values, refuses one that is too wide, and calls back', () => {
  const extra =
    'void dash_on_pack(const pack_data_t *data) { printf("%.2f ", data->volts * UNPACK_COEFF_PACK_VOLTS); }';
  const body = `SAY(bms_send_pack((uint16_t)(412 * PACK_COEFF_PACK_VOLTS), GEAR_DRIVE)); SAY(bms_send_pack(0, 16)); SAY(dash_inbox.pack.data.gear);
    SAY(inverter_send_Motor_State(-2, 1.5, true)); SAY(last.extended && last.fd); SAY(dash_inbox.Motor_State.data.rpm);`;
  expect(runCar(body, { extra })).toBe('6#F0A010 412.00 1 0 1 1#FFFFFFFE3FF800000000000001000000 1 1 -2');
});

it('dispatches irq messages apart, and nothing of another bus, framing or length', () => {
  const body = `is_cut = true; bms_send_trip(9); SAY(dash_receive(PITWALL_BUS_MAIN, &last)); SAY(dash_receive_irq(PITWALL_BUS_MAIN, &last));
    bms_send_pack(1, 0); SAY(dash_receive_irq(PITWALL_BUS_MAIN, &last)); SAY(dash_receive(PITWALL_BUS_MOTOR, &last));
    last.extended = true; SAY(dash_receive(PITWALL_BUS_MAIN, &last));
    last.extended = false; last.length--; SAY(dash_receive(PITWALL_BUS_MAIN, &last)); SAY(dash_inbox.pack.was_received);`;
  expect(runCar(body, { extra: 'void dash_on_trip(const trip_data_t *data) { SAY(data->cause); }' })).toBe(
    '3#09 0 9 1 6#010000 0 0 0 0 0',
  );
});

it('takes a message for stale until it comes, and after 2.5 periods', () => {
  const body =
    'SAY(dash_pack_is_stale()); bms_send_pack(0, 0); AT(37); SAY(dash_pack_is_stale()); AT(38); SAY(dash_pack_is_stale());';
  expect(runCar(body, { start: 2 ** 32 - 20 })).toBe('1 6#000000 0 1');
});

it('lists filters, and holds the faults with their texts', () => {
  const body = `for (int at = 0; at < DASH_MAIN_FILTER_COUNT; at++) printf("%X/%X ", dash_main_filters[at].id, dash_main_filters[at].mask);
    for (int at = 0; at < DASH_MOTOR_FILTER_COUNT; at++) printf("%X/%d ", dash_motor_filters[at].mask, dash_motor_filters[at].extended);
    SAY(INVERTER_MOTOR_FILTER_COUNT); printf("%s %s", pitwall_faults[FAULT_ID_DIM].name, dash_fault_texts[FAULT_ID_DIM]);`;
  expect(runCar(body)).toBe('1/7FF 3/7FF 4/7FF 6/7FF 0/0 0/1 0 DIM Say "??/" \\ 5 °C');
});
