import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeFiles } from '../support/files';
import { byTime, candump, channel, every, gps, pack, RACE_CAR } from '../support/race-car';
import { button, command, cursorSeconds, panel, test as base, type } from './app';

const VOLTS = 'MAIN/pack/voltage';
const AMPS = 'MAIN/pack/current';
const NEVER_SENT = 'MAIN/imu/X_axis';

/** The voltage dips at 2 s and at 6 s, for a second each. The current peaks at 8 s. The car drives north. */
const LOG = byTime(
  every(100, 0, 10_001, (ms) => pack({ 2: 370, 6: 360 }[Math.floor(ms / 1000)] ?? 400, 90 - Math.abs(ms - 8000) / 100)),
  every(100, 0, 10_001, (ms) => gps(48 + ms / 1e7, 9)),
);

const test = base.extend({
  show: async ({ open, folder }, use) => {
    await use(async (...panels) => {
      const workspace = {
        pitwallWorkspace: 1,
        definitions: ['defs'],
        math: [channel('Half', 'voltage / 2', 'V'), channel('Power', 'voltage * current', 'W')],
        tabs: [{ name: 'Test', layout: { row: panels.map((saved) => ({ panels: [saved] })) } }],
      };
      writeFiles(join(folder, 'defs'), RACE_CAR);
      writeFiles(folder, { 'w.json': workspace, 'run.log': candump(LOG) });
      const { page } = await open([join(folder, 'w.json'), join(folder, 'run.log')]);
      await expect(page.getByRole('timer')).toContainText('0:10.000');
      return page;
    });
  },
});

const expectCursorAt = (page, seconds) => expect.poll(() => cursorSeconds(page)).toBe(seconds);

test('each of many lanes shows its scale, a series moves between them, and one without data says so', async ({
  show,
}) => {
  const series = [VOLTS, 'Math/Half', AMPS, 'Math/Power', 'MAIN/gps/latitude', NEVER_SENT];
  const page = await show({ kind: 'plot', series });
  await page.setViewportSize({ width: 1280, height: 600 });
  const lanes = page.locator('.lane');
  await button(page, 'Move Math/Half').click();
  await page.getByRole('menuitem', { name: 'Move to its own lane' }).click();
  await expect(lanes).toHaveCount(6);
  await expect(lanes.getByRole('img', { name: /^Scale: \S+, \S+/ })).toHaveCount(6);
  await expect(lanes.getByText('no data')).toHaveCount(1);
  await expect(lanes.last()).toContainText('no data');

  await page.getByRole('listitem', { name: AMPS }).dragTo(lanes.first());
  await page.getByRole('timer').hover();
  await expect(lanes.first().getByRole('listitem')).toHaveText([/400.0 V/, /70.0 A/]);
  await expect(lanes).toHaveCount(5);
});

test('extremes, points of the track and Find move the cursor to their moment', async ({ show }) => {
  const page = await show(
    { kind: 'values', items: [{ series: VOLTS }] },
    { kind: 'plot', series: [AMPS] },
    { kind: 'xy', mode: 'track', x: 'MAIN/gps/longitude', y: 'MAIN/gps/latitude', isWholeRun: true },
  );
  await button(page, 'Second cursor').click();
  await panel(page, 'Values').getByRole('button', { name: 'min 360.0' }).click();
  await expectCursorAt(page, 6);
  await page.getByRole('table', { name: 'Between the cursors' }).getByRole('button', { name: '90.0' }).click();
  await expectCursorAt(page, 8);
  await expect(page.getByRole('table', { name: 'Between the cursors' })).toContainText('Δt 4.000 s');

  const track = panel(page, 'XY');
  const { x, y, width, height } = await track.locator('.here').boundingBox();
  await type(page.getByLabel('Find', { exact: true }), 'voltage < 380');
  await expectCursorAt(page, 2);
  await button(page, 'Find next').click();
  await expectCursorAt(page, 6);
  await page.mouse.click(x + width / 2 + 5, y + height / 2);
  await expectCursorAt(page, 8);
});

test('an export takes the range between the cursors, and keeps a column without data', async ({ show, folder }) => {
  const page = await show({ kind: 'plot', series: [VOLTS, NEVER_SENT] });
  await type(page.getByLabel('Find', { exact: true }), 'voltage < 380');
  await expectCursorAt(page, 2);
  await button(page, 'Second cursor').click();
  await button(page, 'Find next').click();
  await expectCursorAt(page, 6);
  await command(page, 'export values');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Range').selectOption('Between the cursors');
  await dialog.getByLabel(/^Signals/).selectOption('false');
  await dialog.getByLabel(/A row every/).fill('2000');
  await dialog.getByRole('textbox', { name: 'File' }).fill(join(folder, 'out.csv'));
  await button(page, 'Export').click();
  await expect(page.getByText(/^Saved .*out\.csv/)).toBeVisible();
  const rows = readFileSync(join(folder, 'out.csv'), 'utf8').trim().split('\r\n');
  expect(rows.map((row) => row.replace(/^[^,]*,/, ''))).toEqual([
    `elapsed,${NEVER_SENT} [g],${VOLTS} [V]`,
    '2.000000,,370',
    '4.000000,,400',
    '6.000000,,360',
  ]);
});
