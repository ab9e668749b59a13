import { expect, it } from 'vitest';
import { changesBetween, summariseConflicts } from '../../../shared/catalog/changes';
import { catalogOf, load, sg } from '../../support/catalogs';
import { board, bus, car, fault, signal, tx } from '../../support/per';

const sends = (...messages) => load(car([board('A', { tx: messages })]));
const verdicts = (before, after) =>
  changesBetween(before, after).map(({ kind, detail, breaks }) => `${breaks ? '!' : ''}${kind}: ${detail}`);

it('finds that one new PER message renumbers the rest', () => {
  const named = (...names) => sends(...names.map((name) => tx(name)));
  const changes = changesBetween(named('a', 'c', 'd'), named('a', 'b', 'c', 'd'));
  expect(changes[0]).toEqual({ kind: 'renumbered', bus: 'MAIN', message: 'c', detail: '0x002 → 0x003', breaks: true });
  expect(summariseConflicts(changes)).toBe('2 messages renumbered, 1 added');
  expect(summariseConflicts(changesBetween(named('a'), named('a', 'b')))).toBeNull();
});

const [PACK, A, B] = ['BO_ 1 Pack: 3 N', sg('A', '0|8'), sg('B', '8|8')];

it.each([
  [
    'new names and units',
    ['BO_ 1 Battery: 3 N', sg('Volts', '0|8', '(1,0) [0|0] "V"'), B],
    ['renamed: it was Pack; A: now Volts'],
  ],
  ['the same bits in the other byte order', [PACK, sg('A', '7|8@0+'), B], []],
  ['a new period', [PACK, A, B, 'BA_ "GenMsgCycleTime" BO_ 1 10;'], ['retimed: no period → 10 ms']],
  ['a new scale', [PACK, sg('A', '0|8', '(2,0) [0|0] ""'), B], ['!laid out differently: A: scale 1 → scale 2']],
  ['a new sign', [PACK, sg('A', '0|8@1-'), B], ['!laid out differently: A: unsigned → signed']],
  [
    'signals that swap places',
    [PACK, sg('B', '0|8'), sg('A', '8|8')],
    ['!laid out differently: A: 8 bits from 0 → 8 bits from 8; B: 8 bits from 8 → 8 bits from 0'],
  ],
  ['a signal that is gone', [PACK, A], ['!laid out differently: B is gone']],
  ['a signal in spare bits', [PACK, A, B, sg('C', '16|8')], ['laid out differently: C is new']],
  ['a longer frame', ['BO_ 1 Pack: 4 N', A, B], ['laid out differently: 3 bytes → 4']],
  ['a shorter frame', ['BO_ 1 Pack: 2 N', A, B], ['!laid out differently: 3 bytes → 2']],
  ['a frame that turns FD', [PACK, A, B, 'BA_ "VFrameFormat" BO_ 1 14;'], ['!laid out differently: classic → FD']],
  [
    'a signal that moves onto a page',
    [PACK, sg('A M', '0|8'), sg('B m1', '8|8')],
    ['!laid out differently: B: no page → page 1 of bit 0'],
  ],
  ['a new framing', ['BO_ 2147483649 Pack: 3 N', A, B], ['!renumbered: 0x001 → 0x00000001']],
  [
    'another message on its ID',
    ['BO_ 1 Fan: 3 N', sg('C', '0|8'), sg('D', '8|8')],
    ['removed: 0x001', '!added: 0x001, which was Pack'],
  ],
])('judges %s, whatever the file is called', (_, lines, expected) => {
  expect(verdicts(load({ 'v1.dbc': [PACK, A, B].join('\n') }), load({ 'v2.dbc': lines.join('\n') }))).toEqual(expected);
});

it('minds labels that move, but not new ones, nor reserved bits that get a use', () => {
  const gears = (choices, spare = signal('reserved')) =>
    sends(tx('m', { signals: [signal('gear', 'uint8_t', { choices }), spare] }));
  expect(verdicts(gears(['park', 'drive']), gears(['park', 'drive', 'reverse']))).toEqual([]);
  expect(verdicts(gears(['park', 'drive']), gears(['park', 'reverse', 'drive']))).toEqual([
    '!laid out differently: gear: drive 1 → 2',
  ]);
  expect(verdicts(gears([]), gears([], signal('on', 'bool')))).toEqual([
    'laid out differently: reserved is gone; on is new',
  ]);
});

it.each([
  [{ unit: 'V' }, { unit: 'mV' }, ['!laid out differently: x: unit V → mV']],
  [{ unit: 'degC' }, { unit: '°C' }, []],
  [{ unit: 'km/h' }, { sig_name: 'coolant', unit: 'C' }, ['!laid out differently: x: now coolant, unit km/h → C']],
  [{}, { sig_name: 'reserved1' }, ['!laid out differently: x is gone']],
  [{ choices: ['off', 'fault'] }, { choices: ['off', 'charging'] }, ['renamed: x: fault → charging']],
])('judges the same bits as %j and as %j', (before, after, expected) => {
  const [old, now] = [before, after].map((changes) => sends(tx('m', { signals: [signal('x', 'uint8_t', changes)] })));
  expect(verdicts(old, now)).toEqual(expected);
});

it('finds namesakes that swap their IDs, and the bit rate of a bus under a new name', () => {
  const wheel = (id, name) => ({ id, desc: 'Wheel', points: [{ size: 8 }], fields: [{ name, values: [1] }] });
  expect(verdicts(catalogOf(wheel('1', 'L'), wheel('2', 'R')), catalogOf(wheel('2', 'L'), wheel('1', 'R')))).toEqual([
    '!renumbered: 0x001 → 0x002',
    '!renumbered: 0x002 → 0x001',
  ]);
  const at = (file, rate) => load({ [file]: `${PACK}\nBA_ "Baudrate" ${rate};` });
  expect(verdicts(at('v1.dbc', 500000), at('v2.dbc', 1000000))).toEqual(['!bit rate: 500000 → 1000000']);
});

it("finds that one node's new fault renumbers the next node's", () => {
  const watches = (...names) =>
    load(
      car([board('A', {}, { faults: names.map((name) => fault(name)) }), board('B', {}, { faults: [fault('LAST')] })]),
    );
  expect(verdicts(watches('HOT'), watches('HOT', 'DRY'))).toContain('!laid out differently: idx: LAST 1 → 2');
});

it('finds a new bit rate, and a message that moves to another bus', () => {
  const on = (bus_name, baud_rate) =>
    load(car([{ node_name: 'A', bus_name, tx: [tx('m')] }], { buses: [bus('ONE', { baud_rate }), bus('TWO')] }));
  expect(verdicts(on('ONE', 500000), on('TWO', 250000))).toEqual([
    '!bit rate: 500000 → 250000',
    '!renumbered: ONE 0x001 → 0x001',
  ]);
});

it("goes by Odyssey's topics, whatever the numbers of its points", () => {
  const cell = (points, fields) => catalogOf({ id: '0x1', points, fields });
  const before = cell([{ size: 8, parse: false }, { size: 8 }, { size: 8 }], [{ name: 'Cell/{2}', values: [3] }]);
  expect(
    verdicts(
      before,
      cell(
        [{ size: 4, parse: false }, { size: 4, parse: false }, { size: 8 }, { size: 8 }],
        [{ name: 'Cell/{3}', values: [4] }],
      ),
    ),
  ).toEqual([]);
  expect(
    verdicts(before, cell([{ size: 8, parse: false }, { size: 8 }, { size: 8 }], [{ name: 'Cell/{3}', values: [2] }])),
  ).toEqual([expect.stringMatching(/^!laid out/)]);
});
