import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { pitwall } from '../support/cli';
import { demoLog } from '../support/demo-log';
import { writeFiles } from '../support/files';
import { button, command, cursorSeconds, panel, test as base } from './app';

/** The demo's own workspace, on the first two minutes of its car. They are a log, so that the test need not wait for them. */
const test = base.extend({
  demoRun: async ({ open, folder }, use) => {
    const workspace = { ...JSON.parse(readFileSync('definitions/demo.workspace.json', 'utf8')), alarms: [] };
    writeFiles(folder, {
      'w.json': { ...workspace, definitions: [join(process.cwd(), 'definitions/demo')] },
      'run.log': demoLog(120),
    });
    mkdirSync(join(folder, 'recordings'));
    pitwall(['convert', join(folder, 'run.log'), join(folder, 'recordings/yesterday.pitwall'), '--from', '20']);
    const { page } = await open([join(folder, 'w.json'), join(folder, 'run.log')]);
    await button(page, 'Laps').click();
    const laps = panel(page, 'Laps');
    const rowOf = (lap) => laps.getByRole('row').filter({ has: button(page, `Show lap ${lap}`) });
    await expect(rowOf(2)).toContainText('best');
    await use({ page, laps, rowOf });
  },
});

test("Laps finds the demo's best lap, and the corner where another lost its time", async ({ demoRun }) => {
  const { page, laps, rowOf } = demoRun;
  await expect(rowOf(0)).toContainText('out lap');
  await expect(laps.getByRole('columnheader', { name: 'Energy (kWh)' })).toBeVisible();
  await expect(page.locator('.scrubber .lap-mark').nth(1)).toHaveText('2★');
  await button(page, 'Compare with lap 2').click();
  await button(page, 'Show lap 3').click();
  const gap = await rowOf(3).getByRole('cell').nth(3).innerText();
  expect(Number(gap)).toBeGreaterThan(1);
  await expect(laps.getByLabel('Comparison')).toContainText(`Lap 3 against lap 2: ${gap} s`);
  await expect(
    page.getByRole('img', { name: 'Time gained and lost along the track' }).locator('.losing.much'),
  ).toHaveCount(1);

  const plot = panel(page, 'Plot');
  await laps.getByRole('button', { name: /^Most time lost/ }).click();
  // The driver crawls through the hairpin at 4 m/s, where the best lap is over twice as fast.
  await expect(plot.getByLabel('Math/Speed', { exact: true })).toHaveText(/ 1[45] km\/h\s+[3-6]\d km\/h/);
  await expect(plot.locator('.rule-label.cursor')).toHaveText(/^\d+ m$/);

  const { x, y, width } = await plot.locator('.canvas').first().boundingBox();
  await page.mouse.click(x + width - 2, y + 20);
  await expect(plot.getByLabel('Time lost', { exact: true })).toContainText(`+${Number(gap).toFixed(2).slice(0, -1)}`);

  await laps.getByLabel('Compare with', { exact: true }).selectOption('yesterday');
  await expect(laps.getByLabel('Comparison')).toContainText(`Lap 3 against lap 1 of yesterday: ${gap} s`);
  await button(page, 'Stop comparing').click();
  await expect(plot.locator('.rule-label.cursor')).toHaveText(/^\d:\d\d\.\d{3}$/);
});

test('a click on the track moves the start line, the workspace keeps it, and an export takes a lap', async ({
  demoRun,
  folder,
}) => {
  const { page, laps } = demoRun;
  const track = panel(page, 'XY');
  await button(page, 'Show lap 1').click();
  const firstStart = await cursorSeconds(page);
  await page.getByLabel('Timeline').press('PageUp');
  await expect(track.getByLabel('At the cursor')).not.toContainText('–');
  await expect
    .poll(async () => {
      const [here, line] = await Promise.all([
        track.locator('.here').boundingBox(),
        track.getByRole('img', { name: 'Start line' }).boundingBox(),
      ]);
      return Math.hypot(here.x - line.x, here.y - line.y);
    })
    .toBeGreaterThan(60);
  const { x, y, width, height } = await track.locator('.here').boundingBox();
  await laps.getByRole('button', { name: 'Start line and finish line' }).click();
  await page.getByRole('menuitem', { name: 'Set the start line' }).click();
  await expect(track.getByRole('status')).toContainText('Click the track');
  await page.mouse.click(x + width / 2, y + height / 2);
  await expect
    .poll(
      async () => (await button(page, 'Show lap 1').click(), Math.abs((await cursorSeconds(page)) - firstStart - 10)),
    )
    .toBeLessThan(0.5);
  await command(page, 'save workspace');
  await expect.poll(() => JSON.parse(readFileSync(join(folder, 'w.json'), 'utf8')).laps.start).toHaveLength(4);

  await command(page, 'export frames');
  await page.getByRole('dialog').getByLabel('Range').selectOption('Lap 1');
  await page.getByRole('dialog').getByRole('textbox', { name: 'File' }).fill(join(folder, 'lap.log'));
  await button(page, 'Export').click();
  await expect(page.getByText(/^Saved .*lap\.log/)).toBeVisible();
  const [, first] = /^\(([\d.]+)/.exec(readFileSync(join(folder, 'lap.log'), 'utf8'));
  expect(first - 1_700_000_000).toBeCloseTo(await cursorSeconds(page), 1);
});

test('laps from markers work live, with the current lap', async ({ open }) => {
  const { page } = await open(['--demo']);
  await button(page, 'Laps').click();
  const laps = panel(page, 'Laps');
  await button(page, 'Lap settings').click();
  await laps.getByLabel('Laps from').selectOption('Laps from markers');
  await expect(laps).toContainText('This run has no markers');
  await button(page, 'Add marker').click();
  await expect(laps.getByLabel('Current lap')).toContainText(/Lap 1\s+0:0[3-9]/);
  await button(page, 'Add marker').click();
  await expect(laps.getByLabel('Current lap')).toContainText('Lap 2');
  await expect(laps.getByRole('row').nth(2)).toContainText(/best.*0\.\d{3}$/);
});
