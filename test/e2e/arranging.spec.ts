import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { candump, every } from '../support/race-car';
import { startAdapter } from '../support/slcan-emulator';
import { button, command, panel, test } from './app';

const CORNERS = ['FrontLeft', 'FrontRight', 'RearLeft', 'RearRight'];
const travel = (corner) => `SuspensionDamperPotentiometer${corner}TravelFiltered`;
const TRAVELS = CORNERS.map((corner) => `car/Dampers/${travel(corner)}`);
const VOLTAGE = 'car/Pack/Voltage';

const message = (id, name, signals) => [
  `BO_ ${id} ${name}: 8 N`,
  ...signals.map((signal, byte) => ` SG_ ${signal} : ${8 * byte}|8@1+ (1,0) [0|255] "V" N`),
];
/** A large car, of which the log has only Dampers and Pack. */
const DBC = [
  'BU_: N',
  ...message(1, 'Dampers', CORNERS.map(travel)),
  ...message(2, 'Pack', ['Voltage', 'Current']),
  ...Array.from({ length: 13 }, (_, n) => message(16 + n, `Spare${n}`, [...'abcdefgh'])).flat(),
].join('\n');
const LOG = candump(
  every(50, 0, 1000, (ms) => (ms % 100 ? '001#0102030400000000' : `002#${ms < 500 ? '64' : 'C8'}03000000000000`)),
);

const part = (size, kind, settings = {}) => ({ size, panels: [{ kind, ...settings }] });

/** At 1280 × 720. With `links`, there is no log. */
async function start(open, folder, row, links = undefined) {
  const workspace = { pitwallWorkspace: 1, definitions: ['car.dbc'], links, tabs: [{ name: 'One', layout: { row } }] };
  writeFiles(folder, { 'car.dbc': DBC, 'run.log': LOG, 'w.json': workspace });
  const { page, app } = await open((links ? ['w.json'] : ['w.json', 'run.log']).map((name) => join(folder, name)));
  await page.setViewportSize({ width: 1280, height: 720 });
  if (!links) await expect(page.getByText('20 frames')).toBeVisible();
  return { page, app };
}

/** For each name, the text of the parts that are whole on screen. */
const wholeParts = (names) =>
  names.evaluateAll((elements) =>
    elements.map((name) =>
      [...name.querySelectorAll('[data-text]')]
        .filter((one) => one.scrollWidth <= one.clientWidth && one.offsetLeft >= 0)
        .map((one) => one.dataset.text)
        .join(''),
    ),
  );

test('names that do not fit still differ, and Values does not scroll sideways', async ({ open, folder }) => {
  const items = TRAVELS.map((series) => ({ series }));
  const row = [
    part(24, 'signals'),
    part(28, 'plot', { series: TRAVELS }),
    part(14, 'values', { items }),
    part(22, 'send'),
  ];
  const { page } = await start(open, folder, row);
  await page.getByLabel('Search signals').fill('damper');
  for (const name of ['Signals', 'Plot', 'Values']) {
    const names = panel(page, name).locator('.short-name', { hasText: 'Suspension' });
    await expect
      .poll(() => wholeParts(names))
      .toEqual(
        CORNERS.map((corner) =>
          expect.stringMatching(new RegExp(`^(?!.*Potentiometer).*${corner.replace(/Front|Rear/, '')}`)),
        ),
      );
    expect(new Set(await wholeParts(names)).size).toBe(4);
  }
  expect(await page.locator('.board').evaluate((board) => board.scrollWidth - board.clientWidth)).toBe(0);
});

test('Signals starts closed, can show only what has data, and has a menu', async ({ open, folder }) => {
  const { page } = await start(open, folder, [part(25, 'signals'), part(75, 'plot')]);
  const item = (name) => page.getByRole('treeitem', { name });
  await expect(item('Spare0')).toHaveAttribute('aria-expanded', 'false');
  await button(page, 'With data').click();
  await expect(page.getByRole('treeitem')).toHaveText([/^car/, /^Dampers\s*4/, /^Pack\s*2/]);
  await item('Pack').click();
  async function choose(label) {
    await item(VOLTAGE).click({ button: 'right' });
    await page.getByRole('menuitem', { name: label }).click();
  }
  await choose('Plot');
  await expect(page.locator('.legend')).toContainText(VOLTAGE);
  await choose('Show as a tile');
  await expect(page.locator('.tile .large')).toHaveText('200 V');
  await choose('Add an alarm');
  await expect(page.getByLabel('Signal or family')).toHaveValue(VOLTAGE);
  await choose('Show definition');
  await expect(page.locator('.signal-table [data-picked="true"]')).toContainText('Voltage');

  await page.getByRole('tree').press('ArrowUp');
  await page.keyboard.press('Shift+F10');
  await expect(page.getByRole('menu')).toBeVisible();
  await page.keyboard.press('End');
  await expect(page.getByRole('menuitem', { name: 'Copy name' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('tree')).toBeFocused();
  await page.getByLabel('Search signals').press('ControlOrMeta+v');
  await expect(page.getByLabel('Search signals')).toHaveValue('car/Pack/Current');
});

test('expressions complete names, and take them as they are shown', async ({ open, folder }) => {
  const { page } = await start(open, folder, [part(50, 'math'), part(50, 'alarms')]);
  const suggestion = page.getByRole('listbox', { name: 'Suggestions' }).getByRole('option').first();
  await button(page, 'Add channel').click();
  await page.getByLabel('Name').fill('Power');
  const expression = page.getByLabel('Expression');
  await expression.pressSequentially(`${VOLTAGE} * cur`);
  await expect(suggestion).toHaveText('car/Pack/Current');
  await page.keyboard.press('Tab');
  await expect(expression).toHaveValue(`${VOLTAGE} * "car/Pack/Current"`);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('row', { name: 'Power' }).locator('.value')).toHaveText('600');

  await button(page, 'Add alarm').click();
  await page.getByLabel('Signal or family').fill('pow');
  await suggestion.click();
  await expect(page.getByLabel('Signal or family')).toHaveValue('Math/Power');

  const find = page.getByRole('combobox', { name: 'Find' });
  await find.fill('volt');
  await expect(suggestion).toHaveAttribute('aria-selected', 'false');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.keyboard.type('> 150\n');
  await expect(find).toHaveValue(`${VOLTAGE} > 150`);
  await expect(page.getByRole('timer')).toContainText('0:00.500');
});

test('a new panel takes room from one group, and maximising leaves the layout as it is', async ({ open, folder }) => {
  const { page } = await start(open, folder, [part(20, 'signals'), part(58, 'plot'), part(22, 'send')]);
  const widthOf = async (name) => (await panel(page, name).boundingBox()).width;
  const before = await widthOf('Send');
  await command(page, 'add values');
  await expect(panel(page, 'Values')).toBeVisible();
  expect(await widthOf('Send')).toBe(before);
  expect(await widthOf('Plot')).toBeGreaterThanOrEqual(420);

  async function savedLayout(sign) {
    const text = () => readFileSync(join(folder, 'w.json'), 'utf8');
    await expect(page.getByText('w.json, not saved')).toBeVisible();
    await page.keyboard.press('Control+s');
    await expect.poll(text).toContain(sign);
    return JSON.parse(text()).tabs[0].layout;
  }
  const layout = await savedLayout('values');
  await page.getByRole('tab', { name: 'Signals' }).dblclick();
  await expect.poll(() => widthOf('Signals')).toBe(1280);
  await page.setViewportSize({ width: 1000, height: 600 });
  await expect.poll(() => widthOf('Signals')).toBe(1000);
  await button(page, 'With data').click();
  const whileMaximised = await savedLayout('onlyWithData');
  expect(JSON.stringify(whileMaximised).replace(',"onlyWithData":true', '')).toBe(JSON.stringify(layout));
  await button(page, 'Show all panels').click();
  await expect.poll(() => widthOf('Send')).toBeCloseTo(220, -1);
  expect(await widthOf('Signals')).toBeCloseTo(200, -1);
  await page.keyboard.press('f');
  await expect(button(page, 'Show all panels')).toBeVisible();
});

test('the palette fills the Send form and sends nothing, and Send anyway is whole', async ({ open, folder }) => {
  test.skip(...NO_SOCAT);
  const adapter = await startAdapter();
  const { page } = await start(open, folder, [part(79, 'frames'), part(21, 'send')], [`slcan:${adapter.path}`]);
  await page.getByRole('button', { name: /^Connect slcan/ }).click();
  await button(page, 'Arm slcan0').click();
  await command(page, 'send message spare3');
  await button(page, 'Send once').focus();
  await command(page, 'send message dampers');
  await expect(page.getByLabel('Message to send')).toBeFocused();
  await expect(page.getByLabel('Message to send')).toHaveValue('car/Dampers/001');

  adapter.hear('t00180000000000000000');
  await expect(page.getByRole('row').filter({ hasText: 'Dampers' })).toBeVisible();
  await button(page, 'Start').click();
  await expect(button(page, 'Send anyway')).toBeInViewport({ ratio: 1 });
  await command(page, 'show message pack');
  await expect(page.getByRole('article', { name: 'Message' }).getByRole('heading')).toHaveText('Pack');
  await command(page, 'export csv');
  await expect(page.getByRole('dialog', { name: 'Export values' })).toBeVisible();
  expect(adapter.transmitted).toEqual([]);
  await adapter.unplug();
});
