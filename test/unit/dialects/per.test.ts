import { describe, expect, it } from 'vitest';
import { predictLoadPercent } from '../../../shared/catalog/bus-load';
import { decode, load, rulesOf } from '../../support/catalogs';
import { board, bus, car, fault, signal, tx } from '../../support/per';

const idsOf = (files) => Object.fromEntries(load(files).messages.map(({ name, id }) => [name, id]));
const sends = (messages, system?) => car([board('A', { tx: messages })], system);

describe('linking', () => {
  it('goes by priority, then by code point', () => {
    const names = ['b', 'a_1', 'a1', 'Z', '\u{1f3ce}', '\uff21'];
    expect(idsOf(sends([...names.map((name) => tx(name)), tx('z', { msg_priority: 0 })]))).toEqual({
      z: 1,
      Z: 2,
      a1: 3,
      a_1: 4,
      b: 5,
      '\uff21': 6,
      '\u{1f3ce}': 7,
    });
  });

  it('skips overrides, and starts the next priority above them', () => {
    const urgent = (name, msg_id_override?) => tx(name, { msg_priority: 0, msg_id_override });
    expect(idsOf(sends([urgent('a'), urgent('b'), urgent('y', '0X2'), urgent('z', '0x10'), tx('c')]))).toEqual({
      a: 1,
      y: 2,
      b: 3,
      z: 16,
      c: 17,
    });
  });

  it('numbers each bus by itself, with its own framing', () => {
    const buses = [bus('MAIN'), bus('CHARGE', { is_extended_id: true })];
    const charger = { node_name: 'C', bus_name: 'CHARGE', tx: [tx('m')] };
    expect(load(car([board('A', { tx: [tx('m')] }), charger], { buses }))).toMatchObject({
      messages: [
        { bus: 'MAIN', id: 1, extended: false },
        { bus: 'CHARGE', id: 1, extended: true, senders: ['C'] },
      ],
      diagnostics: [],
    });
  });

  const rest = sends([tx('b'), tx('fixed', { msg_id_override: '0x100' })]);

  it.each([
    ['broken', '{ "node_name": "B", "busses": {'],
    ['blank', ''],
    ['a list', [board('B')]],
    ['on a misspelt bus', { ...board('B'), busses: { MIAN: { peripheral: 'CAN1', tx: [tx('a')] } } }],
    ['unsure of a priority', board('B', { tx: [tx('a', { msg_priority: 'high' })] })],
    ['unsure of an override', board('B', { tx: [tx('a', { msg_id_overide: '0x200' })] })],
    ['unsure of its messages', board('B', { txx: [tx('a')] })],
    ['unsure of its faults', board('B', {}, { fault: [fault('F')] })],
  ])("assigns no ID while a node's file is %s", (_, content) => {
    expect(idsOf({ ...rest, 'nodes/B.json': content })).toEqual({ fixed: 256 });
  });

  it('keeps the ID of a message that only has an unclear layout', () => {
    expect(idsOf(sends([tx('a', { signals: [signal('x', 'nothing_t')] }), tx('b')]))).toEqual({ b: 2 });
  });

  it('pays no heed to keys in comments', () => {
    const text = `// was "bus_name": "X"\n/* "fields": none */${JSON.stringify(board('B', { tx: [tx('a')] }))}`;
    expect(idsOf({ ...rest, 'nodes/B.json': text })).toEqual({ a: 1, b: 2, fixed: 256 });
  });

  it('still finds an rx without a sender on a bus that cannot be linked', () => {
    const rx = [{ msg_name: 'a' }, { msg_name: 'ghost' }];
    expect(rulesOf(load(car([board('A', { tx: [tx('a', { msg_priority: 9 })] }), board('B', { rx })])))).toEqual([
      'out-of-range',
      'no-sender',
    ]);
  });

  it('is not upset by a copy of a file, or by a schema', () => {
    const schema = { type: 'object', properties: { node_name: {}, bus_name: {} } };
    expect(idsOf({ ...rest, 'nodes/A copy.json': rest['nodes/A.json'], 'schema/node.json': schema })).toEqual({
      b: 1,
      fixed: 256,
    });
  });
});

describe('layout', () => {
  const types = [{ name: 'gear_t', base_type: 'int8_t', choices: ['low', 'high'] }];
  const mixed = [
    signal('on', 'bool'),
    signal('gear', 'gear_t', { length: 7 }),
    signal('amps', 'int16_t', { scale: 0.1, offset: 1, unit: 'A' }),
    signal('level', 'float'),
  ];

  it.each([
    ['little_endian', '001#FF9CFF0000C03F'],
    ['big_endian', '001#FFFF9C3FC00000'],
  ])('packs %s signals from the lowest bit', (byte_order, frame) => {
    expect(decode(load(sends([tx('m', { byte_order, signals: mixed })], { types })), frame)).toEqual({
      on: 1,
      gear: -1,
      amps: -9,
      level: 1.5,
    });
  });

  it("labels a signal with its own choices, else its type's", () => {
    const signals = [
      signal('a', 'bool'),
      signal('b', 'gear_t'),
      signal('c', 'gear_t', { choices: ['N'] }),
      signal('d'),
    ];
    const [message] = load(sends([tx('m', { signals })], { types })).messages;
    expect(message.signals.map(({ labels }) => labels?.map(({ text }) => text).join())).toEqual([
      'OFF,ON',
      'low,high',
      'N',
      undefined,
    ]);
  });

  it('allows more than 8 bytes on an FD bus', () => {
    const catalog = load(
      sends([tx('m', { signals: [signal('a', 'double'), signal('b', 'uint64_t')] })], {
        buses: [bus('MAIN', { is_flexible_data_rate: true })],
      }),
    );
    expect(decode(catalog, '001##0000000000000F83FFFFFFFFFFFFFFFFF')).toEqual({ a: 1.5, b: 2n ** 64n - 1n });
    expect(catalog.messages[0]).toMatchObject({ fd: true, length: 16 });
  });

  it('gives no value for a signal whose scale is misspelt', () => {
    expect(
      decode(
        load(sends([tx('m', { signals: [signal('a', 'uint8_t', { scael: 2, unit: 'V' }), signal('b')] })])),
        '001#0102',
      ),
    ).toEqual({ b: 2 });
  });
});

describe('faults', () => {
  const nodes = [
    board('b', {}, { faults: [fault('COLD')] }),
    board('Z', {}, { faults: [fault('HOT'), fault('DRY')] }),
    board('Dash'),
    board('Deaf', {}, { fault_library_enabled: false }),
  ];

  it('numbers them in file order, and generates their messages', () => {
    const catalog = load(car(nodes));
    expect(catalog.faults).toMatchObject([
      { id: 0, name: 'HOT', node: 'Z', latchMs: 10, unlatchMs: 20, text: 'HOT!' },
      { id: 1, name: 'DRY' },
      { id: 2, name: 'COLD' },
    ]);
    expect(catalog.messages).toMatchObject([
      { name: 'b_fault_event', id: 1, length: 5, periodMs: null, senders: ['b'], receivers: ['Dash', 'Z'] },
      {
        name: 'z_fault_event',
        id: 2,
        signals: [{ labels: [{ text: 'HOT' }, { text: 'DRY' }, { text: 'COLD' }] }, {}, {}],
      },
      { name: 'b_fault_sync', id: 3, length: 1, periodMs: 100 },
      { name: 'z_fault_sync', id: 4 },
    ]);
    expect([decode(catalog, '002#0100341201'), decode(catalog, '004#02'), rulesOf(catalog)]).toEqual([
      { idx: 1, val: 0x1234, state: 1 },
      { HOT: 0, DRY: 1 },
      [],
    ]);
  });

  it("takes the width of their number from the car's types", () => {
    expect(load(car(nodes, { types: [{ name: 'fault_id_t', base_type: 'uint8_t' }] })).messages[0].length).toBe(4);
  });
});

it('needs no filters with accept_all_messages, and fills them to the last', () => {
  const names = Array.from({ length: 29 }, (_, number) => `m${number}`);
  const rx = names.map((msg_name) => ({ msg_name, callback: true, irq: false }));
  const nodes = [
    board('A', { tx: names.map((name) => tx(name)) }),
    board('B', { rx, accept_all_messages: true }),
    board('C', { rx: rx.slice(1) }),
  ];
  expect(rulesOf(load(car(nodes)))).toEqual([]);
});

it('predicts load from periods, and counts an event once a second', () => {
  const loadOf = (is_extended_id) => {
    const catalog = load(
      sends([tx('a', { msg_period: 10 }), tx('b', { signals: [] })], { buses: [bus('MAIN', { is_extended_id })] }),
    );
    return predictLoadPercent(catalog, catalog.buses[0]);
  };
  expect(loadOf(false)).toBeCloseTo(((100 * 55 + 47) * 1.2) / 5000, 9);
  expect(loadOf(true)).toBeCloseTo(((100 * 75 + 67) * 1.2) / 5000, 9);
});
