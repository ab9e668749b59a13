import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from '@playwright/test';

const executablePath = process.env.PITWALL_CHROMIUM;
test.skip(!executablePath, 'Chromium is not installed');
test.use({ launchOptions: { executablePath } });

test('serves the demo, whose car answers a broadcast that Escape stops', async ({ page }) => {
  const env = { ...process.env, PITWALL_RECORDINGS: test.info().outputPath() };
  const server = spawn(process.execPath, ['dist/cli.js', 'serve', '--demo'], { env });
  try {
    await page.goto(String(await once(server.stdout, 'data')).trim());
    await page.getByRole('button', { name: /^Arm/ }).click();
    await expect(page.getByText('Armed: commands')).toBeVisible();
    await page.getByLabel('Command', { exact: true }).selectOption('Cooling');
    await page.getByRole('textbox', { name: 'Fan' }).fill('87');
    await page.getByRole('button', { name: 'Broadcast', exact: true }).click();
    await page.getByLabel('Search signals').fill('Fan');
    await expect(page.getByRole('treeitem', { name: 'VCU/Cooling/Fan' })).toContainText('87');
    await expect(page.getByLabel('Running broadcasts')).toContainText('Cooling');
    await page.keyboard.press('Escape');
    await expect(page.getByText('Nothing is being sent.')).toBeVisible();
  } finally {
    server.kill();
  }
});
