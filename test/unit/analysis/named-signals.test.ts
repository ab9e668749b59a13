import { describe, expect, it } from 'vitest';
import { bitsOf, fieldAround, inByteOrder } from '../../../renderer/panels/bits/field';
import { catalogOfNamedSignals, withNamedSignals } from '../../../shared/analysis/named-signals';
import { encodeMessage } from '../../../shared/codec/encode';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { generate } from '../../../shared/codegen/generate';
import { SeriesDecoder } from '../../../shared/series/series-decoder';
import { parseWorkspace } from '../../../shared/workspace/parse';
import { renameSeries } from '../../../shared/workspace/rename-series';
import { SummaryKeys } from '../../../electron/recording/summaries';
import { dbc, decode, load, sg } from '../../support/catalogs';
import { engineWith, filesOf, historyOf } from '../../support/history';
import { alarm, channel, every, namedSignal } from '../../support/race-car';

const car = (...lines) => filesOf({ 'car.dbc': lines.join('\n') });
const TEAM = ['BO_ 256 Pack: 2 N', sg('Volts', '0|8')];
const AT = 1e6;

function live(timed, analysis, options) {
  const { engine, take } = engineWith(analysis, options);
  take(timed);
  return engine;
}
const replay = (timed, analysis, options) => historyOf(timed, analysis, 50, options).history;
const texts = (monitor, ...series) => monitor.readings({ at: AT, series }).map((reading) => reading?.text ?? null);
const rowsOf = (monitor) => monitor.framesById({ at: AT, filter: '', first: 0, count: 9 }).rows;

describe.each(Object.entries({ live, replay }))('%s', (_, monitorOf) => {
  it('decodes with no definitions, and takes no frame for short', () => {
    const big = { startBit: 15, length: 16, byteOrder: 'big', isSigned: true, scale: 0.1, offset: 5, unit: '°C' };
    const namedSignals = [namedSignal('Oil "hot"', '555', big), namedSignal('Mode', '555')];
    const timed = [
      [0, '555#01FF38'],
      [10, '555#02'],
      [20, '00000555#09'],
    ];
    const monitor = monitorOf(timed, { namedSignals }, { files: [] });
    expect(texts(monitor, 'Named/Oil "hot"', 'Named/Mode')).toEqual(['-15.0', '2']);
    expect(rowsOf(monitor)).toMatchObject([{ name: 'ID_555', expectedLength: null }, { name: null }]);
    expect(monitor.busReports({ at: AT })).toMatchObject([{ decodedBy: [], wrongLengths: [] }]);
  });

  it("reads spare bits beside the team's signals, on one bus of two", () => {
    const namedSignals = [namedSignal('Spare', '100', { startBit: 8, bus: 'can1' })];
    const timed = [
      [0, '100#0A0B', 1],
      [10, '100#1415', 0],
    ];
    const monitor = monitorOf(timed, { namedSignals }, { files: car(...TEAM), buses: ['can0', 'can1'] });
    const ids = ['Named/Spare', 'car/Pack/Volts on can0', 'car/Pack/Volts on can1'];
    expect(
      monitor
        .seriesList({ at: AT, known: 0 })
        .map(({ id }) => id)
        .sort(),
    ).toEqual(ids);
    expect(texts(monitor, ...ids)).toEqual(['11', '20', '10']);
    expect(rowsOf(monitor).map(({ values }) => values.map(({ name }) => name))).toEqual([
      ['Volts'],
      ['Volts', 'Named/Spare'],
    ]);
  });

  it('keeps apart an unknown ID of two buses, also if the definitions have a bus of that name', () => {
    const namedSignals = [namedSignal('A', '555', { bus: 'car' }), namedSignal('B', '555', { bus: 'can1' })];
    const timed = [1, 0, 2].map((bus) => [0, `555#0${bus + 1}`, bus]);
    const monitor = monitorOf(timed, { namedSignals }, { files: car(...TEAM), buses: ['car', 'can1', 'can2'] });
    expect(texts(monitor, 'Named/A', 'Named/B')).toEqual(['1', '2']);
    expect(rowsOf(monitor).map(({ name }) => name)).toEqual(['ID_555', 'ID_555', null]);
  });

  it("reads only its own sender's frames of a J1939 group, and leaves the group to the team's message", () => {
    const files = car('BO_ 2566844672 Speed: 8 N', sg('Kph', '8|8'), 'BA_ "ProtocolType" "J1939";');
    const timed = [
      [0, '18FEF105#0102000000000000'],
      [10, '18FEF106#0304000000000000'],
    ];
    const monitor = monitorOf(timed, { namedSignals: [namedSignal('Flags', '18FEF105')] }, { files });
    expect(texts(monitor, 'Named/Flags', 'car/Speed/Kph')).toEqual(['1', '4']);
    expect(rowsOf(monitor).map(({ name }) => name)).toEqual(['Speed', 'Speed']);
  });
});

it('feeds math, alarms, Find and statistics from its own bus alone', () => {
  const timed = every(10, 0, 1000, (ms) => `100#00${ms < 500 ? '01' : '09'}`).flatMap(([ms, frame]) => [
    [ms, frame, 0],
    [ms, '100#00FF', 1],
  ]);
  const analysis = {
    namedSignals: [namedSignal('Spare', '100', { startBit: 8 })],
    math: [channel('Twice', 'Spare * 2')],
    alarms: [alarm('High', { series: 'Named/Spare', max: 5 })],
  };
  const { history, episodes } = historyOf(timed, analysis, 50, { files: car(...TEAM), buses: ['can0', 'can1'] });
  expect(history.statistics({ series: ['Named/Spare', 'Math/Twice'] })).toMatchObject([
    { count: 100, min: 1, max: 9 },
    { count: 100, min: 2, max: 18 },
  ]);
  expect(episodes(1000).alarms).toMatchObject([{ name: 'High', from: 500_000 }]);
  expect(history.find({ query: 'Spare > 5', at: 0, backwards: false })).toMatchObject({ time: 500_000 });
});

it('finds a value after a seek, when only a frame long ago was long enough', () => {
  const timed = every(1, 0, 900, (ms) => (ms === 3 ? '555#0007' : '555#00'));
  const namedSignals = [namedSignal('Rare', '555', { startBit: 8 })];
  expect(texts(replay(timed, { namedSignals }, { files: [] }), 'Named/Rare')).toEqual(['7']);
});

it('takes no stored summary of another scale or bus', () => {
  const buses = ['can0', 'can1'].map((name) => ({ name, binding: null }));
  const keys = [{}, {}, { scale: 2 }, { bus: 'can1' }].map((changes) => {
    const catalog = withNamedSignals(dbc(...TEAM), [namedSignal('Spare', '100', changes)]);
    return new SummaryKeys(new SeriesDecoder(new FrameDecoder(catalog, buses))).of('Named/Spare');
  });
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2, 3]);
});

it('exports a DBC that decodes alike, says what it changed, and cannot be sent', () => {
  const odd = { startBit: 15, length: 12, byteOrder: 'big', isSigned: true, scale: 0.5, offset: -1, unit: '"µ\\' };
  const all = [namedSignal('Öl "hot"', '555', odd), namedSignal('Far', '18FF0001', { startBit: 88, frameLength: 12 })];
  const { files, losses } = generate(catalogOfNamedSignals(all), 'dbc');
  const catalog = load(Object.fromEntries(files.map(({ path, content }) => [path, content])));
  expect(catalog.diagnostics).toEqual([]);
  expect(decode(catalog, '555#00FFE00000000000')).toEqual({ Ol__hot_: -2 });
  expect(decode(catalog, '18FF0001##1000000000000000000000007')).toEqual({ Far: 7 });
  expect(losses).toEqual([expect.stringContaining('DBC cannot spell')]);
  expect(() => encodeMessage(catalog.messages[0], ['1'])).toThrow('Only some bits of ID_555 are known');
});

it.each([
  [{ name: 'a/b' }, 'name: a name cannot have / * #'],
  [{ name: 'a (sent)' }, 'cannot end in (sent)'],
  [{ id: '800' }, 'id: give 3 hex digits'],
  [{ id: '1A' }, 'id: give 3 hex digits'],
  [{ scale: 0 }, 'scale: it cannot be 0'],
  [{ startBit: 60 }, 'its bits lie past "frameLength"'],
  [{ length: 54 }, 'namedSignals[0].length'],
  [{ factor: 2 }, 'factor'],
])('refuses a workspace whose named signal has %j', (changes, text) => {
  const workspace = { pitwallWorkspace: 1, namedSignals: [namedSignal('A', '555', changes)] };
  expect(() => parseWorkspace(Buffer.from(JSON.stringify(workspace)))).toThrow(text);
});

it('lets panels, alarms and math follow a new name', () => {
  const users = (series, watched, expression) => ({
    tabs: [
      {
        name: 'Named/abs',
        layout: { panels: [{ kind: 'plot', series: [series, 'Named/abs2'], lanes: { [series]: series } }] },
      },
    ],
    alarms: [alarm('A', { series: watched }), alarm('B', { series: 'car/abs' })],
    math: [channel('M', expression)],
    indexed: [],
  });
  const before = users('Named/abs', 'ABS', `abs(abs) + Named.abs + 'Named/abs' + car.abs + abs2 + "x abs"`);
  const quoted = String.raw`"Named/a \"b\""`;
  expect(renameSeries(before, 'Named/abs', 'Named/a "b"')).toEqual(
    users('Named/a "b"', 'Named/a "b"', `abs(${quoted}) + ${quoted} + ${quoted} + car.abs + abs2 + "x abs"`),
  );
});

it('keeps whole bytes when the byte order changes, and else the two ends', () => {
  const word = fieldAround([8, 23], 'little');
  expect(inByteOrder(word, 'big')).toEqual({ startBit: 15, length: 16, byteOrder: 'big' });
  expect(inByteOrder(inByteOrder(word, 'big'), 'little')).toEqual(word);
  expect(bitsOf(inByteOrder(fieldAround([1, 14], 'little'), 'big'))).toEqual([1, 0, 15, 14]);
});
