import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { sg } from '../support/catalogs';
import { writeFiles } from '../support/files';
import {
  alarm,
  byTime,
  candump,
  cell,
  CELLS,
  channel,
  every,
  faultSync,
  imu,
  pack,
  RACE_CAR,
} from '../support/race-car';
import { button, command, panel, test, type } from './app';

const VOLTS = 'MAIN/pack/voltage';
const tab = (name, ...panels) => ({ name, layout: { row: panels.map((saved) => ({ panels: [saved] })) } });

function files(folder, timed, workspace) {
  writeFiles(join(folder, 'defs'), RACE_CAR);
  writeFiles(folder, {
    'run.log': candump(timed),
    'w.json': { pitwallWorkspace: 1, definitions: ['defs'], ...workspace },
  });
  return ['w.json', 'run.log'].map((name) => join(folder, name));
}

/** The highest pixel of the line, as fractions of the canvas. */
const peakOf = (canvas) =>
  canvas.evaluate((element) => {
    const { data, width, height } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    const pixel = data.findIndex((alpha, at) => at % 4 === 3 && alpha > 128 && data[at - 1] - data[at - 3] > 90) >> 2;
    return [(pixel % width) / width, Math.floor(pixel / width) / height].map((part) => Number(part.toFixed(1)));
  });

test('one sample in an hour shows at full zoom-out, within a fixed range, and in the PNG', async ({ open, folder }) => {
  const hour = every(10, 0, 3_600_000, (ms) => pack(ms === 1_777_770 ? 500 : 400));
  const plot = { kind: 'plot', series: [VOLTS], ranges: { V: { min: 0, max: 1000 } } };
  const { page, app } = await open(files(folder, hour, { tabs: [tab('One', plot)] }));
  const canvas = panel(page, 'Plot').locator('canvas');
  await expect.poll(() => peakOf(canvas)).toEqual([0.5, 0.5]);
  await button(page, 'Signals, ranges and overlay').click();
  await page.getByLabel('V max').fill('');
  await expect.poll(() => peakOf(canvas)).toEqual([0.5, 0]);

  const png = join(folder, 'plot.png');
  if (app)
    await app.evaluate(
      ({ session }, path) => session.defaultSession.on('will-download', (_, item) => item.setSavePath(path)),
      png,
    );
  else page.on('download', (download) => download.saveAs(png));
  await button(page, 'Save as PNG').click();
  await expect.poll(() => existsSync(png) && readFileSync(png).toString('latin1').includes('IEND')).toBe(true);
  const source = `data:image/png;base64,${readFileSync(png, 'base64')}`;
  const painted = await page.evaluateHandle(async (src) => {
    const image = Object.assign(new Image(), { src });
    await image.decode();
    const copy = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height - 40 });
    // Without the legend, whose swatch has the line's colour.
    copy.getContext('2d').drawImage(image, 0, -40);
    return copy;
  }, source);
  expect(await peakOf(painted)).toEqual([0.5, 0]);
});

test('opens as it was left, saves a workspace, and writes a report', async ({ open, folder }) => {
  const [, log] = files(
    folder,
    every(100, 0, 1000, () => pack(400)),
    {},
  );
  const first = await open([join(folder, 'defs'), log]);
  await button(first.page, 'Add tab').click();
  await type(first.page.getByLabel('Name of the tab'), 'Pack');
  await command(first.page, 'plot pack volt');
  await expect(first.page.locator('.legend')).toContainText('400.0');
  await first.quit();

  const { page } = await open();
  await expect(button(page, 'Pack')).toHaveAttribute('aria-current', 'true');
  await expect(page.locator('.legend')).toContainText(`${VOLTS} 400.0`);
  await page.keyboard.press('Control+s');
  await type(page.getByLabel('Into the file'), join(folder, 'team'));
  await expect(page.getByLabel('Tabs', { exact: true })).toContainText('team.workspace.json');
  const { definitions, tabs } = JSON.parse(readFileSync(join(folder, 'team.workspace.json'), 'utf8'));
  expect([definitions, tabs.at(-1)]).toEqual([
    ['defs'],
    { name: 'Pack', layout: { panels: [{ kind: 'plot', series: [VOLTS] }] } },
  ]);

  await command(page, 'run report');
  await type(page.getByLabel('Into the file'), join(folder, 'report'));
  await expect(page.getByRole('status').filter({ hasText: /Saved .*report.html/ })).toBeVisible();
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toMatch(/<h3>Pack<\/h3>.*pack\/voltage \[V\]/);
});

test('one panel that fails leaves the others running, and settings that make no sense fail none', async ({
  open,
  folder,
}) => {
  const values = { kind: 'values', items: [{ series: VOLTS, style: 7 }] };
  const tabs = [
    tab('One', values, { kind: 'xy', x: 3, mode: 'polar' }, { kind: 'hologram' }, { kind: 'plot', series: 'x' }),
  ];
  const { page } = await open(
    files(
      folder,
      every(100, 0, 1000, (ms) => pack(ms / 10)),
      { tabs },
    ),
  );
  await expect(panel(page, 'Values')).toContainText('90.0 V');
  await expect(page.getByText('has no such panel')).toBeVisible();
  await expect(page.getByText('This panel has failed')).toHaveCount(0);

  await page.evaluate(() => {
    window.ResizeObserver = function () {
      throw new Error('no observers');
    };
  });
  await type(panel(page, 'Plot').getByLabel('Add a signal'), 'voltage');
  await expect(page.getByText('This panel has failed: no observers')).toBeVisible();
  await button(page, 'Go to start').click();
  await expect(panel(page, 'Values').locator('.large')).toHaveText('0.0 V');
});

const SHORT_RUN = every(100, 0, 1000, () => pack(400));

test('a limit with a decimal comma is refused, and not read as ten times as much', async ({ open, folder }) => {
  const alarms = [alarm('High', { series: VOLTS, max: 5 })];
  const { page } = await open(files(folder, SHORT_RUN, { alarms, tabs: [tab('One', { kind: 'alarms' })] }));
  const [limit, row] = [page.getByLabel('Bad from'), page.getByRole('row', { name: 'High', exact: true })];
  await button(page, 'Edit High').click();
  await limit.clear();
  await limit.pressSequentially('4,2');
  await button(page, 'Save').click();
  await expect(limit).toHaveAttribute('aria-invalid', 'true');
  await expect(row).toContainText('≥ 5');
  await type(limit, '4.2');
  await expect(row).toContainText('≥ 4.2');
});

test('alarms do not pass for watched while there are no definitions', async ({ open, folder }) => {
  const alarms = [alarm('High', { series: VOLTS, max: 5 })];
  const tabs = [tab('One', { kind: 'alarms' })];
  const { page } = await open(files(folder, SHORT_RUN, { definitions: ['absent'], alarms, tabs }));
  await expect(page.getByText('1 alarm cannot be watched: High.')).toBeVisible();
  await expect(page.getByRole('row', { name: 'High' })).toContainText(/not watched.*No definitions are loaded/);
});

test('an alarm whose series never came does not pass for one that stayed clear', async ({ open, folder }) => {
  const math = [channel('North', 'latitude * 2'), channel('Twice', 'voltage * 2')];
  const [absent, present] = [
    ['latitude', 'North', 'imu/*'],
    ['voltage', 'Twice', 'pack/*'],
  ];
  const alarms = [...absent, ...present].map((series) => alarm(series, { series, max: 1000 }));
  const { page } = await open(files(folder, SHORT_RUN, { math, alarms, tabs: [tab('One', { kind: 'alarms' })] }));
  const row = (name) => page.getByRole('row', { name, exact: true });
  for (const name of present) await expect(row(name).locator('.state')).toHaveText('not latched');
  for (const name of absent) {
    await expect(row(name).locator('.state')).toHaveText('not checked');
    await expect(row(name)).toContainText(`This run has no value of ${name}`);
  }
});

test('the focus comes back from the form of an alarm or a math channel', async ({ open, folder }) => {
  const { page } = await open(files(folder, SHORT_RUN, { tabs: [tab('One', { kind: 'alarms' }, { kind: 'math' })] }));
  await expect(page.getByText('10 frames')).toBeVisible();
  for (const [name, add, fields] of [
    ['Alarms', 'Add alarm', { 'Signal or family': 'pack/*', 'Bad from': '500' }],
    ['Math', 'Add channel', { Expression: 'voltage * 2' }],
  ]) {
    const rules = panel(page, name);
    await button(rules, add).press('Enter');
    for (const [label, text] of Object.entries(fields)) await rules.getByLabel(label).fill(text);
    await type(rules.getByLabel('Name'), 'First');
    await expect(button(rules, add)).toBeFocused();

    await button(rules, 'Edit First').press('Enter');
    await type(rules.getByLabel('Name'), 'Renamed');
    await expect(button(rules, 'Edit Renamed')).toBeFocused();
    for (const [ending, next] of [
      ['Cancel', 'Edit Renamed'],
      ['Remove', add],
    ]) {
      await page.keyboard.press('Enter');
      await button(rules, ending).press('Enter');
      await expect(button(rules, next)).toBeFocused();
    }
  }
});

test('an XY preset that finds no signals says what it looks for', async ({ open, folder }) => {
  const [workspace, log] = files(folder, SHORT_RUN, { definitions: ['car.dbc'], tabs: [tab('One', { kind: 'xy' })] });
  writeFiles(folder, { 'car.dbc': `BO_ 256 pack: 6 BMS\n${sg('latitude', '0|16', '(1,0) [0|0] "deg"')}\n` });
  const { page } = await open([workspace, log]);
  const xy = panel(page, 'XY');
  await expect(xy).toContainText('Choose a preset');
  await xy.getByLabel('Colour').fill('lat');
  await expect(page.getByRole('option', { name: /latitude$/ })).toBeVisible();
  await xy.getByLabel('Colour').clear();
  await xy.getByLabel('Preset').selectOption('G-G');
  await expect(xy).toContainText(/no lateral or longitudinal acceleration\. It looks for .* in g or m\/s²/);
  await xy.getByLabel('Preset').selectOption('GPS track');
  await expect(xy).toContainText(/no longitude\. It looks for .*longitude/);
  await expect(xy).not.toContainText('Choose a preset');
});

test('the time axis stays in view in a crowded plot', async ({ open, folder }) => {
  const series = ['voltage', 'current', 'gear', 'contactor'].map((name) => `MAIN/pack/${name}`);
  const layout = {
    column: [
      { size: 40, panels: [{ kind: 'values' }] },
      { size: 60, panels: [{ kind: 'plot', series }] },
    ],
  };
  const { page } = await open(files(folder, SHORT_RUN, { tabs: [{ name: 'One', layout }] }));
  await expect(page.locator('.legend').first()).toContainText('400.0');
  await button(page, 'Signals, ranges and overlay').click();
  await button(page, 'Second cursor').click();
  await expect(page.locator('.lane').last()).not.toBeInViewport({ ratio: 1 });
  await expect(page.locator('.time-axis').getByText('0:00.2', { exact: true })).toBeInViewport({ ratio: 1 });
  await expect(page.getByRole('row', { name: /voltage/ })).toBeInViewport();
});

test('a label of the time axis gives way to the time of a cursor', async ({ open, folder }) => {
  const { page } = await open(files(folder, SHORT_RUN, { tabs: [tab('One', { kind: 'plot', series: [VOLTS] })] }));
  const labels = page.locator('.time-axis span');
  const overlaps = () =>
    labels.evaluateAll((all) => {
      const boxes = all.map((label) => label.getBoundingClientRect()).sort((a, b) => a.left - b.left);
      return boxes.filter(({ right }, place) => right > boxes[place + 1]?.left).length;
    });
  await expect(page.locator('.legend')).toContainText('400.0');
  await page.getByLabel('Plot lanes').press('Home');
  for (let step = 1; step <= 12; step++) {
    await page.keyboard.press('ArrowRight');
    await expect(labels.last()).toHaveText(`0:00.${String(10 * step).padStart(3, '0')}`);
    expect(await overlaps()).toBe(0);
  }
  await expect(labels).toContainText(['0:00.0', '0:00.2', '0:00.120']);
  await page.keyboard.press('End');
  await expect(labels.getByText('0:00.1', { exact: true })).toBeVisible();
});

test('a tab that was removed or reset can be brought back', async ({ open, folder }) => {
  const tabs = [tab('Pack', { kind: 'plot', series: [VOLTS] }), tab('Other', { kind: 'math' })];
  const { page } = await open(files(folder, SHORT_RUN, { tabs }));
  for (const [words, undo] of [
    ['remove tab', 'Undo: remove tab Pack'],
    ['reset layout', 'Undo: reset tab Pack'],
  ]) {
    await expect(page.locator('.legend')).toContainText('400.0');
    await command(page, words);
    await expect(page.locator('.legend')).toHaveCount(0);
    await button(page, undo).click();
  }
  await expect(page.locator('.legend')).toContainText('400.0');
});

test('a second signal can be typed straight after the first', async ({ open, folder }) => {
  const { page } = await open(files(folder, SHORT_RUN, { tabs: [tab('One', { kind: 'plot' }, { kind: 'values' })] }));
  for (const name of ['Plot', 'Values']) {
    await expect(page.getByText('10 frames')).toBeVisible();
    await panel(page, name).getByLabel('Add a signal').fill('voltage');
    await expect(page.getByRole('option', { name: VOLTS })).toBeVisible();
    await page.keyboard.press('Enter');
    await expect(panel(page, name)).toContainText('400.0');
    await page.keyboard.type('gear\n');
    await expect(panel(page, name)).toContainText('park');
  }
});

test('the native menu runs commands, and the screen stays awake while recording', async ({ open }) => {
  const { page, app } = await open();
  test.skip(!app, 'It needs Electron');
  const choose = (label) =>
    app.evaluate(
      ({ Menu }, wanted) =>
        Menu.getApplicationMenu()
          .items.flatMap(({ submenu }) => submenu.items)
          .find((item) => item.label === wanted)
          .click(),
      label,
    );
  const isAwake = () => app.evaluate(({ powerSaveBlocker }) => [0, 1].some((id) => powerSaveBlocker.isStarted(id)));
  await expect(button(page, 'Try the demo car')).toBeVisible();
  expect(await isAwake()).toBe(false);
  await choose('Start the demo car');
  await expect.poll(isAwake).toBe(true);
  await button(page, 'Disconnect CAN').click();
  await expect.poll(isAwake).toBe(false);
});

test('an accessibility check finds nothing serious in any panel or dialog, in either theme', async ({
  open,
  folder,
}) => {
  test.slow();
  const timed = byTime(
    ...[(ms) => pack(400 + ms / 100, 5, 1), (ms) => imu(ms / 2000, 1), (ms) => faultSync(ms > 500 ? 1 : 0)].map(
      (frameAt) => every(100, 0, 2000, frameAt),
    ),
    every(10, 0, 2000, (ms) => cell((ms / 40) & 3, (ms / 10) & 3, 3 + (ms % 160) / 160)),
  );
  const items = ['number', 'bar', 'gauge', 'lamp'].map((style, n) => ({
    series: VOLTS,
    style,
    high: n % 2 ? 300 : undefined,
  }));
  const tabs = [
    tab(
      'A',
      { kind: 'signals' },
      { kind: 'plot', series: [VOLTS, 'MAIN/pack/gear', 'Gone'] },
      { kind: 'values', items },
    ),
    tab(
      'B',
      { kind: 'cells', family: 'volts/#/#' },
      { kind: 'xy', x: VOLTS, y: 'MAIN/imu/X_axis' },
      { kind: 'histogram', series: VOLTS },
    ),
    tab('C', { kind: 'faults' }, { kind: 'alarms' }, { kind: 'math' }),
    tab('D', { kind: 'frames' }, { kind: 'bits', frames: 'can0/100' }, { kind: 'bus' }),
    tab('E', { kind: 'send' }, { kind: 'definitions' }, { kind: 'markers' }),
  ];
  const analysis = {
    indexed: [CELLS],
    math: [channel('M', 'voltage')],
    alarms: [alarm('High', { series: 'M', max: 410 })],
  };
  const { page } = await open(files(folder, timed, { tabs, ...analysis }), { inBrowser: true });
  const findings = [];
  async function check(what, sign) {
    await expect(page.getByText(sign).first()).toBeVisible();
    const { violations } = await new AxeBuilder({ page }).analyze();
    for (const { id, impact, nodes } of violations)
      if (['serious', 'critical'].includes(impact))
        findings.push(...nodes.slice(0, 3).map(({ html }) => `${what}: ${id} ${html.slice(0, 160)}`));
  }
  await button(page, 'Second cursor').click();
  await button(page, 'Add marker').click();
  for (const theme of ['first theme', 'second theme']) {
    for (const [name, sign] of [
      ['B', 'of 16 missing'],
      ['C', 'Pack too hot'],
      ['D', 'Changes rarely'],
      ['E', 'Messages'],
      ['A', 'max 419.0'],
    ]) {
      await button(page, name).click();
      await check(`${theme}, ${name}`, sign);
    }
    for (const [words, sign] of [
      ['keyboard', 'Plain keys rest'],
      ['export values', 'Into the file'],
      ['palette', 'Open logs…'],
    ]) {
      await page.keyboard.press('Control+k');
      if (words !== 'palette') await type(page.getByRole('combobox', { name: 'Command' }), words);
      await check(`${theme}, ${words}`, sign);
      await page.keyboard.press('Escape');
    }
    await button(page, 'File').press('Enter');
    await check(`${theme}, menu`, 'Open logs…');
    await page.keyboard.press('Escape');
    await page.getByRole('button', { name: /^Switch to .* theme/ }).click();
  }
  expect(findings).toEqual([]);
});
