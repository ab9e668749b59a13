import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { CAR, framesOf, pitwall } from '../support/cli';
import { NO_SOCAT } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';
import { button, linePixels, test } from './app';

const voltage = (page) => page.getByRole('treeitem', { name: 'Pack/Voltage' });

test('watches, records and commands a car through an adapter, and opens the recording again', async ({
  open,
  folder,
}) => {
  test.skip(...NO_SOCAT);
  const adapter = await startAdapter();
  const { page, loadDefinitions, quit } = await open();
  await loadDefinitions(CAR);
  await button(page, 'Add link').click();
  await page.getByLabel('Serial port').fill(adapter.path);
  await button(page, 'Connect').click();
  await expect(button(page, 'Arm slcan0')).toBeVisible();

  // 362.4 V, rising to 412.3 V.
  const payloads = Array.from(
    { length: 500 },
    (_, n) => `${(3624 + n).toString(16).toUpperCase().padStart(4, '0')}DAFF`,
  );
  const lines = payloads.map((payload) => `t0804${payload}\r`);
  adapter.write(lines.slice(0, 250).join(''));
  await expect(voltage(page)).toContainText('387.3');
  adapter.write(`garbage\rt7770\r${lines.slice(250).join('')}`);
  await expect(voltage(page)).toContainText('412.3');
  await expect(page.getByLabel('Frame counts')).toContainText('1 malformed');

  await expect(page.getByRole('row').filter({ hasText: '777' })).toContainText(/unknown/i);
  const row = page.getByRole('row').filter({ hasText: 'Pack' });
  await expect(row).toContainText('500');
  await row.click();
  await expect(page.getByLabel('Decoded values', { exact: true })).toContainText(/412\.3.*-38/s);

  await voltage(page).click();
  await expect(page.locator('.legend')).toContainText('412.3');
  await expect.poll(() => linePixels(page)).toBeGreaterThan(20);

  await page.getByLabel('Message to send', { exact: true }).selectOption('PumpStatus');
  await page.getByLabel('Left', { exact: true }).fill('1');
  await expect(page.getByLabel('Bytes')).toHaveValue('01 00');
  await button(page, 'Send once').click();
  await expect(page.getByRole('alert').filter({ hasText: 'disarmed' })).toBeVisible();
  expect(adapter.transmitted).toEqual([]);
  await button(page, 'Arm slcan0').click();
  await expect(button(page, 'Disarm slcan0')).toBeVisible();
  await button(page, 'Send once').dblclick();
  await expect(page.getByRole('row').filter({ hasText: 'Pumps' })).toContainText(/sent/i);

  await quit();
  await expect.poll(() => adapter.commands.at(-1)).toBe('C');
  expect(adapter.transmitted).toEqual(['t4A020100']);
  await adapter.unplug();

  const files = readdirSync(join(folder, 'recordings')).filter((name) => !name.startsWith('.'));
  expect(files).toEqual([expect.stringMatching(/\.pitwall$/)]);
  const recording = join(folder, 'recordings', files[0]);
  pitwall(['convert', recording, join(folder, 'run.log')]);
  const expected = payloads.map((payload) => `080#${payload}`).toSpliced(250, 0, '777#');
  expect(framesOf(readFileSync(join(folder, 'run.log'), 'utf8'))).toEqual([...expected, '4A0#0100 T']);

  const { page: replay } = await open([recording]);
  await expect(voltage(replay)).toContainText('412.3');
  await expect(replay.getByRole('row').filter({ hasText: 'Pack' })).toContainText('500');
  await expect(button(replay, 'Arm slcan0')).toHaveCount(0);
  await button(replay, 'Go to start').click();
  await expect(voltage(replay)).not.toContainText('412.3');
  await button(replay, 'Play').click();
  await expect(voltage(replay)).toContainText('412.3');
});
