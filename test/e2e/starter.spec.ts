import { join } from 'node:path';
import { expect } from '@playwright/test';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { candump, every } from '../support/race-car';
import { DBC_CAR, ODYSSEY_CAR, PER_CAR } from '../support/starter-cars';
import { button, command, panel, test, type } from './app';

const tabs = (page) => page.locator('.tabs > button:not(.icon)');
const tile = (page, label) => panel(page, 'Values').getByRole('listitem').filter({ hasText: label });
const STARTER = ['Overview', 'Battery', 'Faults', 'Bring-up'];

test('definitions give tabs, whose cell maps are whole in a simulation, and Send starts empty', async ({
  open,
  folder,
}) => {
  const [first, ...others] = ODYSSEY_CAR['car.json'];
  // A simulated value that does not fit its point is a harmless finding.
  const wide = { size: 8, sim: { min: 0, max: 999, inc_min: 1, inc_max: 1 } };
  const defs = writeFiles(join(folder, 'defs'), { 'car.json': [{ ...first, points: [wide, wide] }, ...others] });
  const { page, loadDefinitions } = await open();
  await loadDefinitions(defs);
  await expect(tabs(page)).toHaveText(STARTER);
  await expect(page.getByRole('button', { name: /^2 notes on the definitions/ })).toBeVisible();
  await expect(page.getByRole('button', { name: /^Problems in definitions/ })).toHaveCount(0);
  await button(page, 'Add link').click();
  await page.getByRole('button', { name: /Simulate the loaded definitions/ }).click();
  await expect(tile(page, 'Pack voltage')).toContainText(/\d V/);
  await button(page, 'Battery').click();
  await expect(page.getByText('0 of 40 missing')).toHaveCount(2);
  await button(page, 'Bring-up').click();
  await expect(page.getByLabel('Message to send', { exact: true })).toHaveValue('');
  await expect(button(page, 'Send once')).toBeDisabled();
});

test('follows the signals that arrive, and once edited only adds to the tabs', async ({ open, folder }) => {
  const defs = writeFiles(join(folder, 'defs'), DBC_CAR);
  writeFiles(folder, { 'run.log': candump(every(100, 0, 500, () => '005#7B00')) });
  const first = await open([defs]);
  await expect(tile(first.page, 'Speed')).toHaveAccessibleName(/VehicleSpeed$/);
  await first.quit();

  const { page } = await open([join(folder, 'run.log')]);
  await expect(tile(page, 'Speed')).toContainText('12.3 m/s');
  await button(page, 'Bring-up').click();
  await expect(page.getByRole('tab', { name: 'Send' })).toBeVisible();
  await expect(page.getByLabel('Message to send', { exact: true })).toBeHidden();

  await button(page, 'Overview').click();
  await tile(page, 'Speed')
    .getByRole('button', { name: /^Set up/ })
    .click();
  await button(page, 'Remove value').click();
  await button(page, 'Bring-up').click();
  await panel(page, 'Plot').getByRole('button', { name: 'Build a starter layout' }).click();
  await expect(tabs(page)).toHaveText([...STARTER, 'Overview 2']);
  await expect(tile(page, 'Speed')).toBeVisible();
  await command(page, 'starter layout');
  await button(page, 'Overview').click();
  await expect(tile(page, 'Pack voltage')).toBeVisible();
  await expect(tile(page, 'Speed')).toHaveCount(0);
  await expect(tabs(page)).toHaveCount(5);
  await page.keyboard.press('Control+z');
  await expect(tabs(page)).toHaveText(STARTER);
});

test('a recording’s own definitions give tabs, and a tile’s limits become an alarm', async ({ open, folder }) => {
  const defs = writeFiles(join(folder, 'defs'), PER_CAR);
  const recording = join(folder, 'run.pitwall');
  pitwall(['record', `sim:${defs}`, '--defs', defs, '--seconds', '0.5', '--out', recording]);
  const { page } = await open([recording]);
  await expect(tabs(page)).toHaveText(STARTER.toSpliced(2, 0, 'Laps'));
  await button(page, 'Battery').click();
  await expect(page.getByText(/of \d+ missing/)).toHaveCount(2);

  await button(page, 'Set up MAIN/battery/volts').click();
  await type(page.getByLabel('High from'), '1');
  await button(page, 'Make an alarm').click();
  await expect(page.getByLabel('High from')).toHaveCount(0);
  await button(page, 'Overview').click();
  await expect(tile(page, 'Pack voltage')).toContainText(/high.*≥ 1/s);
  await button(page, 'Set up MAIN/battery/volts').click();
  await button(page, 'Pack voltage: ≥ 1').click();
  await expect(panel(page, 'Alarms')).toContainText('MAIN/battery/volts ≥ 1');
});
