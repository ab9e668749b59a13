import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { button, test } from './app';

test('the demo car answers a broadcast, and Escape stops it, also with a dropdown open', async ({ open }) => {
  const { page } = await open();
  await button(page, 'Try the demo car').click();
  await expect(page.locator('.legend').first()).toContainText(/\d/);
  await button(page, 'Bring-up').click();
  await button(page, 'Arm CAN').click();
  await page.getByLabel('Message to send', { exact: true }).selectOption('Cooling');
  await page.getByLabel('Fan', { exact: true }).fill('77');
  await button(page, 'Start').click();
  await page.getByLabel('Search signals').fill('cooling');
  await expect(page.getByRole('treeitem', { name: 'VCU/Cooling/Fan' })).toContainText('77');
  await expect(button(page, 'Stop Cooling')).toBeVisible();
  // Coming back to a running command shows its values, which Update would otherwise reset.
  await page.getByLabel('Message to send', { exact: true }).selectOption({ index: 2 });
  await page.getByLabel('Message to send', { exact: true }).selectOption('Cooling');
  await expect(page.getByLabel('Fan', { exact: true })).toHaveValue('77');
  await page.keyboard.press('Escape');
  await expect(button(page, 'Stop Cooling')).toHaveCount(0);

  await button(page, 'Start').click();
  await expect(button(page, 'Stop Cooling')).toBeVisible();
  await page.getByLabel('Message to send', { exact: true }).click();
  await page.keyboard.press('Escape');
  await expect(button(page, 'Stop Cooling')).toHaveCount(0);
});

test('serve shows a candump log in a browser, and seeks in it', async ({ open, folder }) => {
  const log = join(folder, 'run.log');
  writeFileSync(log, '(1700000000.000000) can0 123#11\n(1700000005.000000) can0 123#22\n');
  const { page } = await open([log], { inBrowser: true });
  const row = page.getByRole('row').filter({ hasText: '123' });
  await expect(row).toContainText('22');
  await button(page, 'Go to start').click();
  await expect(row).toContainText('11');
});
