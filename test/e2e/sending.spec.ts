import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { NO_SOCAT } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';
import { button, test } from './app';

const DBC = [
  'BO_ 16 Drive: 3 Dash',
  ' SG_ Page M : 0|8@1+ (1,0) [0|0] "" N',
  ' SG_ Enable : 8|1@1+ (1,0) [0|0] "" N',
  ' SG_ Gear m0 : 16|8@1+ (1,0) [0|0] "" N',
  ' SG_ Torque m1 : 16|8@1+ (2,0) [0|200] "Nm" N',
  'BO_ 32 Pack: 1 BMS',
  'BA_ "GenMsgCycleTime" BO_ 32 10;',
  'VAL_ 16 Gear 0 "Park" 3 "Reverse";',
].join('\n');

async function connect(open, folder) {
  test.skip(...NO_SOCAT);
  writeFileSync(join(folder, 'car.dbc'), DBC);
  const [adapter, window] = [await startAdapter(), await open([join(folder, 'car.dbc')])];
  const { page } = window;
  await button(page, 'Add link').click();
  await page.getByLabel('Serial port').fill(adapter.path);
  await button(page, 'Connect').click();
  await button(page, 'Arm slcan0').click();
  await expect(button(page, 'Disarm slcan0')).toBeVisible();
  return { ...window, adapter, field: (label) => page.getByLabel(label, { exact: true }) };
}

test('sends any message, with inputs that suit it, and only what was confirmed', async ({ open, folder }) => {
  const { page, adapter, field } = await connect(open, folder);
  await field('Message to send').selectOption('Drive · 010');
  await field('Enable').click();
  await field('Gear').selectOption('Reverse (3)');
  await expect(field('Bytes')).toHaveValue('00 01 03');
  await field('Bytes').fill('01 01 05');
  await expect(field('Torque')).toHaveValue('10');
  await field('Name of a new preset').fill('Creep');
  await button(page, 'Save preset').click();

  adapter.hear('t0103000000');
  await expect(page.getByRole('row').filter({ hasText: 'Drive' })).toBeVisible();
  await button(page, 'Start').click();
  await expect(page.getByRole('alert').filter({ hasText: 'Another node' })).toBeVisible();
  await button(page, 'Send anyway').click();
  await field('Torque').fill('100');
  await field('Torque').press('Enter');
  await expect.poll(() => adapter.transmitted.length).toBeGreaterThan(4);
  expect(new Set(adapter.transmitted)).toEqual(new Set(['t0103010105']));
  await button(page, 'Update').click();
  await expect.poll(() => adapter.transmitted.at(-1)).toBe('t0103010132');
  await button(page, 'Creep').click();
  await expect(field('Torque')).toHaveValue('10');
  await button(page, 'Stop Drive').click();

  writeFileSync(join(folder, 'steps.txt'), 'send 001#\nexpect Pack within 100ms\nfinally\nsend 002#');
  await button(page, 'Sequence').click();
  await field('Sequence file').fill(join(folder, 'steps.txt'));
  await button(page, 'Load sequence').click();
  await button(page, 'Run').click();
  await expect(page.getByText('Failed: 2 of 3 steps passed.')).toBeVisible();
  expect(adapter.transmitted.slice(-2)).toEqual(['t0010', 't0020']);

  await page.getByRole('tab', { name: 'Bus' }).click();
  await expect(page.getByRole('table', { name: 'IDs' }).getByRole('row').nth(1)).toContainText(/never seen\s*Pack/);
  await adapter.unplug();
});

test('stops sending when the window crashes', async ({ open, folder }) => {
  test.skip(!process.env.PITWALL_ELECTRON, 'Only Electron can be made to crash');
  const { page, app, adapter, field } = await connect(open, folder);
  await field('Frame').fill('123#01');
  await button(page, 'Start').click();
  await expect.poll(() => adapter.transmitted.length).toBeGreaterThan(1);
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    return new Promise((resolve) => {
      webContents.once('render-process-gone', () => resolve(null));
      process.kill(webContents.getOSProcessId(), 'SIGKILL');
    });
  });
  await delay(100);
  const sent = adapter.transmitted.length;
  await delay(600);
  expect([adapter.transmitted.length, adapter.firmware.isOpen]).toEqual([sent, true]);
  await adapter.unplug();
});
