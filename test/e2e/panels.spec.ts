import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { cell, faultEvent, faultSync, gps, imu, pack, RACE_CAR } from '../support/race-car';
import { startAdapter } from '../support/slcan-emulator';
import { button, panel, test as base, type, untilRunGrows } from './app';

const cells = (...volts) => volts.flatMap((value, n) => (value ? cell(n >> 1, n & 1, value) : []));

const CALM = [pack(400, 10), imu(0.5, -1), gps(48, 9), faultSync(0), '555#00FF', ...cells(3.9, 3.95, 4, 4.05)];
const HOT = [
  pack(360.5, 200, 1),
  imu(-1.2, 0.25),
  gps(48.001, 9),
  faultSync(1),
  '555#03FF',
  ...cells(3.6, 3.2, 0, 3.7),
];

/**
 * `drive` shows the Signals panel beside others, while a car on an adapter is calm and then hot. What it gives can
 * silence the car, and seek to a time when it was calm.
 */
const test = base.extend({
  drive: async ({ open, folder }, use) => {
    base.skip(...NO_SOCAT);
    const adapter = await startAdapter();
    let frames = [];
    const send = (all) =>
      adapter.write(
        all.map((frame) => frame.replace(/(...)#(.*)/, (_, id, data) => `t${id}${data.length / 2}${data}\r`)).join(''),
      );
    const timer = setInterval(() => send(frames), 40);
    await use(async (...panels) => {
      const layout = {
        row: [
          { size: 22, panels: [{ kind: 'signals' }] },
          { size: 78, column: panels.map((saved) => ({ panels: [saved] })) },
        ],
      };
      const workspace = {
        pitwallWorkspace: 1,
        definitions: ['defs'],
        links: [`slcan:${adapter.path}`],
        tabs: [{ name: 'Test', layout }],
      };
      writeFiles(join(folder, 'defs'), RACE_CAR);
      const { page } = await open([join(writeFiles(folder, { 'w.json': workspace }), 'w.json')]);
      const signal = (name) => page.getByRole('treeitem', { name: `MAIN/${name}` });
      await page.getByRole('button', { name: /^Connect slcan/ }).click();
      await expect(button(page, 'Arm slcan0')).toBeVisible();
      await page.getByLabel('Search signals').fill('pack');
      frames = CALM;
      await expect(signal('pack/voltage')).toContainText('400.0');
      await untilRunGrows(page, 0.6);
      await button(page, 'Add marker').click();
      await expect(button(page, 'Show markers: 1')).toBeVisible();
      return {
        ...{ page, signal },
        async heat() {
          await untilRunGrows(page, 0.2);
          send([faultEvent(0, 61, 1)]);
          frames = HOT;
          await expect(signal('pack/voltage')).toContainText('360.5');
        },
        fallSilent: () => (frames = []),
        seekToCalm: () => page.locator('.scrubber .flag').dispatchEvent('click'),
      };
    });
    clearInterval(timer);
    await adapter.unplug();
  },
});

test('Plot has a lane for each unit and enum, and measures between two cursors', async ({ drive }) => {
  const { page, signal, heat, seekToCalm } = await drive({ kind: 'plot', series: ['Gone/Signal'] });
  const plot = panel(page, 'Plot');
  await signal('pack/voltage').dragTo(plot);
  await button(page, 'Signals, ranges and overlay').click();
  for (const name of ['current', 'gear']) await type(plot.getByLabel('Add a signal'), name);
  await heat();
  await expect(plot.locator('.legend')).toHaveText([
    /Gone\/Signal missing/,
    /voltage 360.5 V/,
    /current 200.0 A/,
    /gear drive/,
  ]);
  await expect(plot.locator('.episode')).toHaveAttribute('title', /overheat \(fatal\): BMS: Pack too hot/);

  await button(page, 'Second cursor').click();
  await seekToCalm();
  await expect(plot.locator('.legend')).toHaveText([/missing/, /400.0 V/, /10.0 A/, /gear park/]);
  await expect(plot.locator('.rule.noted')).toHaveCount(1);
  const row = plot.getByRole('row').filter({ hasText: 'voltage' });
  await expect(row.getByRole('cell')).toHaveText([
    /voltage/,
    '400.0',
    '360.5',
    '-39.5',
    '360.5',
    '400.0',
    /^3[6-9]\d\.\d\d$/,
    'V',
  ]);

  await plot.getByRole('combobox', { name: 'Overlay' }).selectOption('Another lap of this run');
  await button(page, 'Align cursors').click();
  await expect(plot.getByLabel('MAIN/pack/voltage', { exact: true })).toHaveText(/400.0 V\s+360.5 V/);
});

test('Values shows limits, the extremes of the run, and what is stale', async ({ drive }) => {
  const { page, signal, heat, seekToCalm, fallSilent } = await drive({ kind: 'values' });
  const values = panel(page, 'Values');
  await type(values.getByLabel('Add a signal'), 'voltage');
  await signal('pack/contactor').dragTo(values);
  await button(page, 'Set up MAIN/pack/voltage').click();
  await values.getByLabel('Style').selectOption('Gauge');
  await values.getByLabel('Low below').fill('380');
  await heat();
  const [volts, lamp] = [values.getByRole('listitem').first(), values.getByRole('listitem').last().locator('.lamp')];
  await expect(volts).toHaveText(/low\s*360.5 V.*min 360.5 max 400.0/);
  await expect(lamp).toHaveAccessibleName('lit');
  fallSilent();
  await expect(volts).toHaveText(/stale\s*360.5 V/);
  await expect(lamp).toHaveAccessibleName('dark');
  await seekToCalm();
  await expect(volts).toHaveText(/^pack\/voltage\s*400.0 V/);
});

test('Cell map finds a message with its own indexes, tells of a missing cell, and plots one', async ({ drive }) => {
  const { page, heat, seekToCalm } = await drive({ kind: 'cells' }, { kind: 'plot' });
  const map = panel(page, 'Cell map');
  await button(page, 'MAIN/cell/volts/#/#').click();
  await heat();
  await expect(map.getByLabel('Summary')).toContainText(
    'Lowest 3.200 V 0/1 ▲ Highest 3.700 V 1/1 Spread 0.500 V 1 of 4 missing',
  );
  await expect(map.getByLabel('Summary')).toContainText('stale 4.000 at 1/0');
  await seekToCalm();
  await expect(map.getByLabel('Summary')).toContainText(
    'Lowest 3.900 V 0/0 ▲ Highest 4.050 V 1/1 Spread 0.150 V 0 of 4 missing',
  );
  await button(page, 'MAIN/cell/volts/1/0: 4.000 V').click();
  await expect(panel(page, 'Plot').locator('.legend')).toContainText('MAIN/cell/volts/1/0 4.000 V');
});

test('XY finds its presets, and draws the track to scale', async ({ drive }) => {
  const { page, heat, seekToCalm } = await drive({ kind: 'xy' });
  const xy = panel(page, 'XY');
  const place = async () => {
    const { x, y } = await xy
      .locator('.here')
      .evaluate(({ style }) => ({ x: parseFloat(style.left), y: parseFloat(style.top) }));
    const ticks = await xy
      .locator('.axes g')
      .evaluateAll((all) =>
        all.map(({ firstChild, textContent }) => [firstChild.getAttribute('d'), Number(textContent)]),
      );
    // Read off the axes, as a person would.
    const read = (pixel, line, part) => {
      const [[a, first], [b, second]] = ticks
        .filter(([d]) => d.includes(line))
        .map(([d, value]) => [Number(d.split(/[M VH]/)[part]), value]);
      return Number((first + ((pixel - a) * (second - first)) / (b - a)).toFixed(2)) + 0;
    };
    return [read(x, 'V', 1), read(y, 'H', 2)];
  };
  await xy.getByLabel('Preset').selectOption('G-G');
  await heat();
  await expect(xy.getByLabel('At the cursor')).toHaveText(/Lat 0.25 g Lon -1.20 g/);
  await expect.poll(place).toEqual([0.25, -1.2]);
  await xy.getByLabel('Preset').selectOption('GPS track');
  await expect.poll(place).toEqual([0, 111.32]);
  await seekToCalm();
  await expect.poll(place).toEqual([0, 0]);
});

test('Histogram counts the samples', async ({ drive }) => {
  const { page, signal, heat, seekToCalm } = await drive({ kind: 'histogram' });
  const histogram = panel(page, 'Histogram');
  await signal('pack/current').dragTo(histogram);
  await heat();
  await expect(histogram.getByLabel('Summary')).toContainText('200.0 A min 10.0 max 200.0');
  await expect(histogram.locator('rect')).toHaveText([/^10 to under 15: \d+ samples/, /^200 to under 205: /]);
  await seekToCalm();
  await expect(histogram.getByLabel('Summary')).toContainText('10.0 A min 10.0');
});

test('Faults shows what latched, and nothing as clear once its node is silent', async ({ drive }) => {
  const { page, heat, seekToCalm, fallSilent } = await drive({ kind: 'faults' });
  const row = (name) => panel(page, 'Faults').getByRole('row', { name }).getByRole('cell');
  await heat();
  await expect(row('overheat')).toHaveText([
    'latched',
    'BMS',
    'overheat',
    'fatal',
    'Pack too hot',
    '61',
    /^0:\d\d\.\d{3}$/,
    '',
  ]);
  await expect(row('leak').first()).toHaveText('clear');
  fallSilent();
  for (const name of ['overheat', 'leak']) await expect(row(name).first()).toHaveText('unknown');
  await seekToCalm();
  await expect(row('overheat')).toHaveText(['clear', 'BMS', 'overheat', 'fatal', 'Pack too hot', '', '', '']);
});

test('an alarm sounds with its panel out of sight, until it is acknowledged, and lands on the timeline', async ({
  drive,
}) => {
  const { page, signal, heat, seekToCalm } = await drive({ kind: 'alarms' });
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function () {
      window.beeps = (window.beeps ?? 0) + 1;
      start.call(this);
    };
  });
  const alarms = panel(page, 'Alarms');
  await alarms.getByLabel('Sound').check();
  await signal('pack/current').dragTo(alarms);
  await alarms.getByLabel('Name').fill('Surge');
  await expect(alarms.getByRole('status')).toHaveText('Give it a limit.');
  await type(alarms.getByLabel('Bad from'), '150');
  const state = alarms.getByLabel('Alarms').getByRole('row', { name: 'Surge' }).locator('.state');
  await expect(state).toHaveText('not latched');
  await heat();
  await expect(state).toHaveText('latched');
  await seekToCalm();
  await expect(state).toHaveText('not latched');

  await button(page, 'Add tab').click();
  await page.keyboard.press('Enter');
  const banner = page.getByRole('alert').filter({ hasText: 'Surge' });
  await expect(banner).toContainText(/warning Surge Latched at [\d:.]+: MAIN\/pack\/current was 200\.0 A/);
  await expect(banner).toContainText('Latest: 200.0 A');
  expect(await page.evaluate(() => window.beeps)).toBeGreaterThan(0);
  await expect(page.locator('.scrubber .episode[title*="Surge"]')).toHaveCount(1);
  await page.keyboard.press('a');
  await expect(banner).toHaveCount(0);
  await expect(button(page, 'Latched alarms: 1')).toBeVisible();
});

test('Math tells of a mistake in place, and gives a series like any other', async ({ drive }) => {
  const { page, heat, seekToCalm } = await drive({ kind: 'math' }, { kind: 'values' });
  const math = panel(page, 'Math');
  await button(page, 'Add channel').click();
  await math.getByLabel('Name').fill('Power');
  await math.getByLabel('Expression').fill('voltage * curent / 1000');
  await expect(math.getByRole('status')).toContainText('did you mean "current"');
  await expect(button(page, 'Save')).toBeDisabled();
  await math.getByLabel('Expression').fill('voltage * current / 1000');
  await type(math.getByLabel('Unit'), 'kW');
  await page.getByLabel('Search signals').fill('power');
  await page.getByRole('treeitem', { name: 'Math/Power' }).dragTo(panel(page, 'Values'));
  await page.getByLabel('Search signals').fill('pack');
  await heat();
  await expect(math.getByRole('row')).toContainText('72.1 kW');
  await seekToCalm();
  await expect(math.getByRole('row')).toContainText('4 kW');
  await expect(panel(page, 'Values')).toContainText(/4 kW.*min 4 max 72.1/);
});

test('Bits counts changes, outlines signals, and plots bits that nothing defines', async ({ drive }) => {
  const { page, signal, heat, seekToCalm } = await drive({ kind: 'bits' }, { kind: 'plot' });
  const bits = panel(page, 'Bits');
  await expect(bits.getByRole('option', { name: /pack/ })).toBeAttached();
  await signal('pack/gear').dragTo(bits);
  await expect(bits.locator('[data-signal="voltage"]')).toHaveCount(2);
  await bits.getByLabel('ID', { exact: true }).selectOption('slcan0/555');
  await heat();
  await button(page, 'Bit 0 is 1, 1 change').click();
  await button(page, 'Bit 9 is 1, 0 changes').click();
  await button(bits, 'Plot').click();
  const legend = panel(page, 'Plot').locator('.legend');
  await expect(legend).toContainText('Bits/slcan0/555/0+10 771');
  await seekToCalm();
  await expect(legend).toContainText('768');
  await expect(button(page, 'Bit 0 is 0, 1 change')).toBeVisible();
});
