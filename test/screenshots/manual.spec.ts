import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from '@playwright/test';
import { button, command, panel, test, type, untilRunGrows } from '../e2e/app';
import { demoLog } from '../support/demo-log';
import { writeFiles } from '../support/files';
import { byTime, candump, every, faultEvent, faultSync, pack, RACE_CAR } from '../support/race-car';
import { letTimePass } from '../support/waiting';

// Takes the pictures in docs/images, from the real window.

async function shoot(page, name, target = page) {
  await page.mouse.move(700, 20);
  // Panels give no sign that they have finished drawing.
  await letTimePass(1000);
  await target.screenshot({ path: `docs/images/${name}.png` });
}

test('the demo car', async ({ open }) => {
  const { page } = await open(['--demo']);
  await button(page, 'Switch to dark theme').click();
  await expect(page.locator('.notices')).toContainText('Cell too hot', { timeout: 60_000 });
  await untilRunGrows(page, 4);
  await shoot(page, 'drive');
  await page.keyboard.press('a');
  await button(page, 'Battery').click();
  await shoot(page, 'battery');

  await button(page, 'Switch to sunlight theme').click();
  await button(page, 'Bring-up').click();
  await page.getByRole('tab', { name: 'Definitions' }).click();
  await shoot(page, 'definitions');
  await page.getByRole('tab', { name: 'Bits' }).click();
  await page.getByLabel('ID', { exact: true }).selectOption('CAN/081');
  for (const bit of [0, 15]) await page.getByRole('button', { name: `Bit ${bit} is` }).click();
  await page.getByLabel('Byte order').selectOption('big');
  await panel(page, 'Bits').getByLabel('Name', { exact: true }).fill('My signal');
  await page.getByLabel('Scale', { exact: true }).fill('0.1');
  await shoot(page, 'bits', panel(page, 'Bits'));

  await button(page, 'Add tab').click();
  await type(page.getByLabel('Name of the tab'), 'Overlay');
  for (const name of ['math speed', 'pedals steering']) await command(page, `plot ${name}`);
  await button(page, 'Signals, ranges and overlay').click();
  await page.getByRole('combobox', { name: 'Overlay' }).selectOption('Another lap of this run');
  await page.getByLabel('Time offset (s)').fill('13.4');
  await panel(page, 'Plot')
    .locator('.canvas')
    .first()
    .click({ position: { x: 500, y: 40 }, modifiers: ['Shift'] });
  await panel(page, 'Plot')
    .locator('.canvas')
    .first()
    .click({ position: { x: 900, y: 40 } });
  await shoot(page, 'plot', panel(page, 'Plot'));
});

test('laps', async ({ open, folder }) => {
  const workspace = JSON.parse(readFileSync('definitions/demo.workspace.json', 'utf8'));
  writeFiles(folder, {
    'car.workspace.json': { ...workspace, definitions: [resolve('definitions/demo')] },
    'run.log': demoLog(150),
  });
  const { page } = await open([join(folder, 'car.workspace.json'), join(folder, 'run.log')]);
  for (const name of ['Laps', 'Compare with lap 2', 'Show lap 3']) await button(page, name).click();
  await expect(page.getByLabel('Comparison')).toContainText('Lap 3');
  await page.getByRole('button', { name: /^Most time lost/ }).click();
  await shoot(page, 'laps');
});

test('faults', async ({ open, folder }) => {
  const isHot = (ms) => ms >= 21_000 && ms < 34_000;
  const timed = byTime(
    every(100, 0, 60_000, (ms) => pack(400 - ms / 2000, 20, ms < 8000 ? 0 : ms < 50_000 ? 1 : 2)),
    every(100, 0, 60_000, (ms) => faultSync(Number(isHot(ms)))).filter(([ms]) => ms < 40_000 || ms > 47_000),
    [[20_990, faultEvent(0, 61, 1)]],
  );
  const plot = { kind: 'plot', series: ['MAIN/pack/voltage', 'MAIN/pack/gear', 'MAIN/pack/contactor'] };
  const layout = {
    column: [
      { size: 26, panels: [{ kind: 'faults' }] },
      { size: 74, panels: [plot] },
    ],
  };
  writeFiles(join(folder, 'defs'), RACE_CAR);
  writeFiles(folder, {
    'car.workspace.json': { pitwallWorkspace: 1, definitions: ['defs'], tabs: [{ name: 'Faults', layout }] },
  });
  writeFileSync(join(folder, 'run.log'), candump(timed));
  const { page } = await open([join(folder, 'car.workspace.json'), join(folder, 'run.log')]);
  await page.getByTitle('When it last latched').click();
  await shoot(page, 'faults');
});
