import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withDecodedFile } from '../../../electron/history/decoded-file';
import { exportValues } from '../../../electron/logs/decoded/export-values';
import { reportOn } from '../../../electron/report/report';
import { NO_ANALYSIS } from '../../../shared/workspace/workspace';
import { load, sg } from '../../support/catalogs';
import { batchOf, filesOf, historyOf } from '../../support/history';
import { sourceOf } from '../../support/log-source';
import { alarmSpans, channelSamples, integralFor, resampled, statistics, valueFor } from '../../support/naive-analysis';
import { alarm, channel } from '../../support/race-car';

const DEFINITIONS = {
  'car.dbc': [
    'BO_ 256 Pack: 2 V',
    sg('volts', '0|8', '(1,0) [0|200] ""'),
    sg('amps', '8|8'),
    'VAL_ 256 volts 255 "SNA";',
  ].join('\n'),
};
const catalog = load(DEFINITIONS);
const BUSES = ['can0', 'can1'];
const COLUMNS = ['amps', 'volts'].flatMap((name) => BUSES.map((_, bus) => [name, bus]));

const CHANNELS = [
  {
    ...channel('Product', '"volts on can0" * "amps on can1"'),
    buses: [0, 1],
    formula: (lines) => valueFor(lines, 'volts', 0) * valueFor(lines, 'amps', 1),
  },
  {
    ...channel('Lowest', 'min("volts on *")'),
    buses: [0, 1],
    formula: (lines) => statistics([0, 1].map((bus) => valueFor(lines, 'volts', bus)))?.[0] ?? NaN,
  },
  {
    ...channel('Sum', 'integral("volts on can1")'),
    buses: [1],
    formula: (lines) => integralFor(lines, 'volts'),
  },
];
const MATH = CHANNELS.map(({ name, expression }) => channel(name, expression));

const anyLine = fc.record({
  stepMs: fc.constantFrom(0, 0, 5, 10, 10, 20, 40, 100, 300, 3000),
  lateMs: fc.constantFrom(0, 0, 0, 0, 7, 30, 400),
  bus: fc.nat(1),
  volts: fc.oneof({ weight: 5, arbitrary: fc.nat(200) }, fc.constant(NaN)),
  amps: fc.nat(255),
});

/** With gaps, ties, late lines and states, on both buses. */
const anyLog = fc
  .array(anyLine, { minLength: 2, maxLength: 40, size: 'max' })
  .filter((lines) => new Set(lines.map(({ bus }) => bus)).size === 2)
  .map((lines) => {
    let ms = 1000;
    return lines.map(({ stepMs, lateMs, ...line }) => ({ ...line, ms: (ms += stepMs) - lateMs }));
  });

const timedOf = (lines) =>
  lines.map(({ ms, bus, volts, amps }) => [
    ms,
    `100#${Buffer.of(Number.isNaN(volts) ? 255 : volts, amps).toString('hex')}`,
    bus,
  ]);

const recordingOf = (lines, analysis, slice) =>
  historyOf(timedOf(lines), analysis, slice, { files: filesOf(DEFINITIONS), buses: BUSES });

/** The cells of each row of the CSV. */
async function exported(lines, decoding, every) {
  let text = '';
  await exportValues(
    sourceOf([batchOf(timedOf(lines))], BUSES, null),
    { catalog, earlier: [], onBus: () => undefined, ...decoding },
    { format: 'csv', cut: {}, every },
    async (chunks) => {
      for await (const chunk of chunks) text += chunk;
    },
  );
  return text
    .split('\r\n')
    .slice(0, -1)
    .map((row) => row.split(','));
}

const numberIn = (cell) => (cell === '' ? NaN : Number(cell));
const msIn = (cell) => Math.round(1000 * cell);
const about = (value, digits = 6) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits));

it('works out math as the naive code does', async () => {
  const property = fc.asyncProperty(anyLog, async (lines) => {
    const rows = await exported(lines, { math: MATH });
    for (const { name, buses, formula } of CHANNELS) {
      const found = rows.filter((row) => row[4] === `Math/${name}`).map((row) => [msIn(row[1]), numberIn(row[5])]);
      expect(found, name).toEqual(channelSamples(lines, buses, formula).map(({ ms, value }) => [ms, about(value)]));
    }
  });
  await fc.assert(property, { numRuns: 200 });
});

it('resamples as the naive code does', async () => {
  const property = fc.asyncProperty(anyLog, fc.constantFrom(10, 35, 100, 5000), async (lines, stepMs) => {
    const [headings, ...rows] = await exported(lines, {}, stepMs);
    const places = COLUMNS.map(([name, bus]) => headings.indexOf(`car/Pack/${name} on ${BUSES[bus]}`));
    expect(rows.map((row) => [msIn(row[1]), ...places.map((place) => numberIn(row[place]))])).toEqual(
      resampled(lines, COLUMNS, stepMs),
    );
  });
  await fc.assert(property, { numRuns: 60 });
});

const anySlice = fc.integer({ min: 2, max: 50 });

it('latches alarms as the naive code does, for each bus by itself', () => {
  const anyWait = fc.constantFrom(0, 10, 45);
  const property = fc.property(anyLog, anyWait, anyWait, anySlice, (lines, latchMs, unlatchMs, slice) => {
    const rule = alarm('Low', { series: 'volts', min: 80, latchMs, unlatchMs });
    const end = Math.max(...lines.map(({ ms }) => ms));
    const { alarms } = recordingOf(lines, { alarms: [rule] }, slice).episodes(end);
    for (const [bus, name] of BUSES.entries()) {
      const found = alarms.filter(({ cause }) => cause.includes(` on ${name} `));
      expect(found.map(({ from, to }) => [from / 1000, to && to / 1000])).toEqual(alarmSpans(lines, bus, rule, end));
    }
  });
  fc.assert(property, { numRuns: 60 });
});

it('reports the statistics that the naive code finds', () => {
  const property = fc.property(anyLog, anySlice, (lines, slice) => {
    const options = { bindings: new Map(), analysis: { ...NO_ANALYSIS, math: MATH } };
    const report = (decoded) => reportOn(decoded, { title: 'Run', tabs: [] });
    const { page } = withDecodedFile(
      recordingOf(lines, {}, slice).path,
      () => ({ catalog, earlier: [] }),
      options,
      report,
    );
    const table = /<section id="signals">[^]*?<\/section>/.exec(page)[0].replace(/(?:<[^>]*>|\s)+/g, ' ');
    // The report rounds large numbers to whole ones.
    const expectRow = (id, values) => {
      const found = new RegExp(`${id} ([\\d.]+) ([\\d.]+) ([\\d.]+) (\\d+)`).exec(table);
      expect(found?.slice(1).map(Number), id).toEqual(statistics(values)?.map((value) => about(value, -0.01)));
    };
    for (const [name, bus] of COLUMNS)
      expectRow(
        `${name} on ${BUSES[bus]}`,
        lines.filter((line) => line.bus === bus).map((line) => line[name]),
      );
    for (const { name, buses, formula } of CHANNELS)
      expectRow(
        `Math/${name}`,
        channelSamples(lines, buses, formula).map(({ value }) => value),
      );
  });
  fc.assert(property, { numRuns: 40 });
});
