import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isSerious } from '../../../shared/catalog/diagnostic';
import { dbc, decode, load, rulesOf, sg } from '../../support/catalogs';

const PACK = ['BO_ 1 Pack: 8 BMS', sg('X', '0|8')];
const messageOf = (...lines) => dbc(...lines).messages[0];
const signalOf = (...lines) => messageOf(...lines).signals[0];

it.each([
  ['12|12@1+', '(2,0)', '', '00A05CAF38000000', 2964],
  ['27|12@0-', '(0.5,0)', '', '00A05CAF38000000', -100],
  ['0|16@0+', '(1,0)', '', '01FF00', 65408],
  ['0|8@1+', '(-.25,+1e+01)', '', '08', 8],
  ['7|64@0+', '(1,0)', '', 'FFFFFFFFFFFFFFFE', 18446744073709551614n],
  ['0|64@1-', '(1,0)', '', '0100000000000080', -9223372036854775807n],
  ['7|32@0-', '(2,1)', 'SIG_VALTYPE_ 1 X : 1;', '406C0000', 8.375],
  ['0|64@1+', '(1,0)', 'SIG_VALTYPE_ 1 X 2;', '000000000000F83F', 1.5],
  ['8|8@1+', '(1,0)', '', '01', undefined],
])('decodes %s %s %s from %s', (bits, scaling, statement, data, value) => {
  expect(decode(dbc(PACK[0], sg('X', bits, `${scaling} [0|0] ""`), statement), `001#${data}`).X).toBe(value);
});

it('keeps a standard and an extended message of one number apart', () => {
  const catalog = dbc(
    'BO_ 512 A: 1 N',
    sg('A', '0|8'),
    'BO_ 2147484160 B: 1 N',
    sg('B', '0|8'),
    'CM_ BO_ 2147484160 "Wide";',
  );
  expect([decode(catalog, '200#01'), decode(catalog, '00000200#02')]).toEqual([{ A: 1 }, { B: 2 }]);
  expect(catalog).toMatchObject({ messages: [{ description: undefined }, { description: 'Wide' }], diagnostics: [] });
});

describe('multiplexing', () => {
  const nested = (marker, ...statements) =>
    dbc(
      PACK[0],
      sg('Low m0', '8|8'),
      sg('Page M', '0|8'),
      sg(`Sub ${marker}`, '8|8'),
      sg('Deep m2', '16|8'),
      ...statements,
    );

  it.each(['m1M', 'M'])('follows SG_MUL_VAL_ through a nested switch marked %s', (marker) => {
    const catalog = nested(marker, 'SG_MUL_VAL_ 1 Sub Page 1-1;', 'SG_MUL_VAL_ 1 Deep Sub 3-3, 5-7;');
    expect(['000609', '010609', '010209', '040609'].map((data) => decode(catalog, `001#${data}`))).toEqual([
      { Page: 0, Low: 6 },
      { Page: 1, Sub: 6, Deep: 9 },
      { Page: 1, Sub: 2 },
      { Page: 4 },
    ]);
    expect(catalog.diagnostics).toEqual([]);
  });

  it('does not guess between two switches', () => {
    expect(decode(nested('m1M'), '001#020209')).toEqual({ Page: 2 });
  });

  it('selects by the raw value', () => {
    expect(decode(dbc(PACK[0], sg('Page M', '0|8', '(10,5) [0|0] ""'), sg('A m1', '8|8')), '001#0107')).toEqual({
      Page: 15,
      A: 7,
    });
  });

  it('drops a signal whose SG_MUL_VAL_ or type is garbled, and what depends on it', () => {
    const lines = [PACK[0], sg('Page M', '0|8'), sg('A m0', '8|8'), sg('B', '16|32')];
    expect(decode(dbc(...lines, 'SG_MUL_VAL_ 1 A Page one;', 'SIG_VALTYPE_ 1 B : f;'), '001#000000000000')).toEqual({
      Page: 0,
    });
    expect(decode(dbc(...lines, 'SIG_VALTYPE_ 1 Page : 9;'), '001#000000000000')).toEqual({ B: 0 });
  });
});

describe('attributes', () => {
  const formats =
    'BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN","StandardCAN_FD","ExtendedCAN_FD","J1939PG";';

  it('takes an own value before the default', () => {
    const { messages } = dbc(
      ...PACK,
      'BO_ 2 B: 0 N',
      'BO_ 3 C: 0 N',
      'BA_DEF_DEF_ "GenMsgCycleTime" 50;',
      'BA_ "GenMsgCycleTime" BO_ 1 1e+01;',
      'BA_ "GenMsgCycleTime" BO_ 3 0;',
    );
    expect(messages.map(({ periodMs }) => periodMs)).toEqual([10, 50, null]);
  });

  it.each([
    [[formats, 'BA_ "VFrameFormat" BO_ 1 2;'], { fd: true, bitRateSwitch: true }],
    [[formats, 'BA_DEF_DEF_ "VFrameFormat" "ExtendedCAN_FD";'], { fd: true, extended: false }],
    [[formats, 'BA_ "VFrameFormat" BO_ 1 "StandardCAN_FD";'], { fd: true }],
    [
      ['BA_DEF_ BO_ "VFrameFormat" INT 0 15;', 'BA_ "VFrameFormat" BO_ 1 14;', 'BA_ "CANFD_BRS" BO_ 1 0;'],
      { fd: true, bitRateSwitch: false },
    ],
    [[formats, 'BA_DEF_DEF_ "VFrameFormat" "";'], { fd: false, bitRateSwitch: false }],
  ])('reads the frame format of %j', (lines, expected) => expect(messageOf(...PACK, ...lines)).toMatchObject(expected));

  it.each([
    ['0|8@1-', '(0.5,1)', '-4', -1],
    ['0|8@1-', '(1,0)', '255', -1],
    ['0|64@1+', '(1,0)', '18446744073709551615', 18446744073709551615n],
    ['0|4@1+', '(1,0)', '99', undefined],
  ])('starts %s %s at the raw value %s', (bits, scaling, raw, physical) => {
    expect(
      signalOf(PACK[0], sg('X', bits, `${scaling} [0|0] ""`), `BA_ "GenSigStartValue" SG_ 1 X ${raw};`).defaultValue,
    ).toBe(physical);
  });

  it('resolves by short names, and renames last', () => {
    const catalog = dbc(
      'BU_: BMS',
      ...PACK,
      'BA_ "SystemNodeLongSymbol" BU_ BMS "Battery";',
      'BA_ "SystemMessageLongSymbol" BO_ 1 "PackState";',
      'BA_ "SystemSignalLongSymbol" SG_ 1 X "Volts";',
      'CM_ SG_ 1 X "Sum of cells";',
      'CM_ BU_ BMS "In the box";',
      'BO_TX_BU_ 1 : BMS,Charger;',
      'BA_ "DBName" "Drive";',
      'BA_ "Baudrate" 250000;',
      'CM_ "One";',
      'CM_ "Two";',
    );
    expect(catalog).toMatchObject({
      buses: [{ name: 'Drive', bitrate: 250000, description: 'One\nTwo' }],
      nodes: [{ name: 'Battery', description: 'In the box' }, { name: 'Charger' }, { name: 'Dash' }],
      messages: [
        {
          name: 'PackState',
          senders: ['Battery', 'Charger'],
          receivers: ['Dash'],
          channels: [{ path: ['Drive/PackState/Volts'], summary: 'Sum of cells' }],
        },
      ],
      diagnostics: [],
    });
  });

  const engine = [
    `BO_ ${2 ** 31 + 0xf004fe} Any: 8 N`,
    sg('Any', '0|8'),
    `BO_ ${2 ** 31 + 0x18f00401} Second: 8 N`,
    sg('Second', '0|8'),
    `BO_ ${2 ** 31 + 0x18eafffe} Request: 3 N`,
    sg('Request', '0|8'),
  ];

  it.each([[['BA_ "ProtocolType" "J1939";']], [[formats, 'BA_DEF_DEF_ "VFrameFormat" "J1939PG";']]])(
    'matches by PGN with %j',
    (lines) => {
      const catalog = dbc(...engine, ...lines);
      expect(
        ['0CF00400', '0CF00401', '18EA00F9', '0CF00500', '0DF00400'].map((id) => decode(catalog, `${id}#07`)),
      ).toEqual([{ Any: 7 }, { Second: 7 }, { Request: 7 }, undefined, undefined]);
    },
  );

  it('matches by PGN only for J1939, whose long messages are no FD frames', () => {
    expect(decode(dbc(...engine), '0CF00400#07')).toBeUndefined();
    expect(messageOf(`BO_ ${2 ** 31 + 1} Long: 200 N`, 'BA_ "ProtocolType" "J1939";')).toMatchObject({
      fd: false,
      length: 200,
    });
  });
});

describe('a sloppy file', () => {
  it.each([
    [
      'has symbols, a baud rate and nodes on many lines',
      'VERSION "1"\nNS_ :\n\tCM_\n\tBA_ VAL_\n\nBS_: 500 : 12,34\nBU_:\n\tBMS\n\tDash\n#',
    ],
    ['has symbols and then a statement', 'NS_ :\n\tCM_\nCM_ "About";\n#'],
    [
      'is indented, with // lines',
      '// BO_ 1 Old: 8 N\n\tBO_ 1 Pack :8 XXX // new\nSG_ X:0|8@1+(1,0)[0|4.4E+481]"" A, B',
    ],
    ['has a hex ID and no sender or receiver', 'BO_ 0X01 Pack: 8\n SG_ X : 0|8@1+ (1,0) [0|0] ""'],
    ['ends its lines with CR alone', 'BO_ 1 Pack: 8 N\r SG_ X : 0|8@1+ (1,0) [0|0] "" N\rCM_ "a";'],
    ['refers ahead', 'CM_ SG_ 1 X "Early";\nVAL_ 1 X ;\n#'],
    ['has statements inside a comment', 'CM_ "a; // \\"b\\";\nc\nBO_ 1 Other: 8 N\n";\n#'],
    ['ends a comment in a backslash', 'CM_ "C:\\";\n\n#'],
    [
      'has a pseudo message',
      '#\nBO_ 3221225473 VECTOR__INDEPENDENT_SIG_MSG: 0 N\n SG_ Y : 0|8@1+ (1,0) [0|0] "" N\nCM_ SG_ 3221225473 Y "";',
    ],
    [
      'has what decoding ignores',
      '#\nEV_ E: 0 [0|1] "" 0 1 DUMMY_NODE_VECTOR0 N;\nVAL_ E 0 "a";\nCM_ EV_ E "";\nBA_DEF_REL_ BU_SG_REL_ "T" INT 0 1e+09;\nBA_REL_ "T" BU_SG_REL_ N SG_ 1 X 5;\nENVVAR_DATA_ E: 4;',
    ],
  ])('loses nothing if it %s', (_, text) => {
    const catalog = dbc(text.replace('#', () => PACK.join('\n')));
    expect([catalog.messages.length, decode(catalog, '001#07'), catalog.diagnostics]).toEqual([1, { X: 7 }, []]);
  });

  it.each([
    ['CM_ SG_ 1 X "never closed;'],
    ['CM_ SG_ 1 "no signal";'],
    ['VAL_ 1 X 0 Off;'],
    [' SG_ Y : 8|8@1+ (1,0) [0|0] "V Dash'],
    [' SG_ Y : 8|8@1+ (1,'],
    [`BO_ two Lost: 8 N\n${sg('Y', '8|8')}`],
    [`B0_ 2 Lost: 8 N\n${sg('Y', '8|8')}`],
    [`bo_ 0x2 Lost 8 N\n${sg('Y', '8|8')}`],
    [`x${'1'.repeat(100_000)}`],
    ['<<<<<<< HEAD'],
  ])('loses only %j', (statement) => {
    const catalog = dbc(...PACK, statement, 'BO_ 3 Next: 1 N', sg('Z', '0|8'), 'CM_ BO_ 3 "Kept";');
    expect([decode(catalog, '001#0708'), decode(catalog, '003#09'), catalog.messages[1].description]).toEqual([
      { X: 7 },
      { Z: 9 },
      'Kept',
    ]);
    expect(catalog.diagnostics).toMatchObject([{ rule: 'bad-statement', line: 3 }]);
  });

  it('keeps the signals of a message that is commented out from the one before', () => {
    const catalog = dbc(...PACK, '// BO_ 2 Old: 8 N', sg('Y', '8|8'), sg('Z', '16|8'));
    expect([decode(catalog, '001#070809'), rulesOf(catalog)]).toEqual([{ X: 7 }, ['bad-statement']]);
  });

  it.each([
    [0x900, 2 ** 31 + 0x900],
    [2 ** 31 + 0x900, 0x900],
  ])('finds the message %d by the number %d', (defined, named) => {
    expect(
      decode(dbc(`BO_ ${defined} A: 4 N`, sg('X', '7|32@0-'), `SIG_VALTYPE_ ${named} X : 1;`), '00000900#406C0000'),
    ).toEqual({ X: 3.6875 });
  });

  it('keeps what it only warns of', () => {
    const catalog = dbc(
      'BO_ 2048 2017_5: 1 N',
      sg('0_A', '0|8'),
      sg('Over', '4|4'),
      sg('Past', '8|8'),
      'VAL_ 2048 Over 1 "One"',
      'CM_ 2048 "Hi";',
    );
    expect([decode(catalog, '00000800#12'), decode(catalog, '00000800#1234').Past]).toEqual([
      { '0_A': 18, Over: 1 },
      52,
    ]);
    expect(catalog.messages[0]).toMatchObject({ description: 'Hi', signals: [{}, { labels: [{ text: 'One' }] }, {}] });
    expect(catalog.diagnostics.some(isSerious)).toBe(false);
  });

  it('lets the last of an ID win, unless it is improper', () => {
    const proper = `BO_ ${2 ** 31 + 0x900} Proper: 0 N`;
    expect(messageOf('BO_ 1 First: 0 N', 'BO_ 1 Last: 0 N').name).toBe('Last');
    expect(messageOf(proper, `BO_ ${2 ** 30 + 0x900} Masked: 0 N`).name).toBe('Proper');
  });

  it('gives namesakes series of their own', () => {
    const { messages } = dbc(...PACK, sg('X', '8|8'), 'BO_ 2 Pack: 8 N', sg('X', '0|8'));
    expect(messages.flatMap(({ channels }) => channels.map(({ path }) => path[0]))).toEqual([
      'car/Pack_001/X',
      'car/Pack_001/X_2',
      'car/Pack_002/X',
    ]);
  });

  it.each([
    ['(1,0) [2|9]', [2, 9]],
    ['(0.01,0) [0|1]', [0, 1]],
    ['(1,0) [0|1]', undefined],
    ['(1,0) [9|2]', undefined],
    ['(1,0) [300|400]', undefined],
  ])('takes %s as the range %j', (text, range) =>
    expect(signalOf(PACK[0], sg('X', '0|8', `${text} ""`)).range).toEqual(range),
  );

  it('fits labels to the signal, also from a table', () => {
    expect(signalOf(PACK[0], sg('X', '0|48'), 'VAL_ 1 X -1 "None" 2 "Two";').labels).toEqual([
      { raw: 2n ** 48n - 1n, text: 'None' },
      { raw: 2n, text: 'Two' },
    ]);
    expect(signalOf(...PACK, 'VAL_ 1 X Gears;', 'VAL_TABLE_ Gears 1 "Low" 256 "Wide";').labels).toEqual([
      { raw: 1n, text: 'Low' },
    ]);
  });

  it('never costs the messages before and behind the damage', () => {
    const middle = [
      'BO_ 2 Mid: 8 N',
      sg('P M', '0|8'),
      sg('A m1', '15|12@0-'),
      'VAL_ 2 A 1 "a";',
      'CM_ SG_ 2 A "b";',
      'SG_MUL_VAL_ 2 A P 1-2;',
    ].join('\n');
    const damage = fc.tuple(
      fc.nat(middle.length),
      fc.nat(12),
      fc.string({ unit: fc.constantFrom(...'"\\;:|@ \n/(-9e'), maxLength: 3 }),
    );
    fc.assert(
      fc.property(damage, ([at, cut, insert]) => {
        const catalog = dbc(
          'BO_ 5 First: 1 N',
          sg('X', '0|8'),
          middle.slice(0, at) + insert + middle.slice(at + cut),
          'BO_ 7 Last: 1 N',
          sg('Z', '0|8'),
        );
        expect([decode(catalog, '005#01').X, decode(catalog, '007#02')]).toEqual([1, { Z: 2 }]);
      }),
      { numRuns: 1000 },
    );
  });
});

it('is named after its file, and known by its content', () => {
  const catalog = load({ 'C:\\car\\Power Train.v2.txt': PACK.join('\r\n') });
  expect([catalog.buses[0].name, rulesOf(catalog)]).toEqual(['Power Train.v2', []]);
});
