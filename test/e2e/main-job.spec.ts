import { resolve } from 'node:path';
import { _electron, expect, test } from '@playwright/test';
import { readdirSync } from 'node:fs';
import { startAdapter } from '../support/slcan-emulator';

const executablePath = process.env.PITWALL_ELECTRON;

test('watches, sends to and records a car, and opens the recording again', async () => {
  test.skip(!executablePath, 'Electron cannot be had');
  const folder = test.info().outputPath('recordings');
  const launch = (...words) =>
    _electron.launch({
      executablePath,
      env: { ...process.env, PITWALL_RECORDINGS: folder },
      args: [
        '.',
        '--no-sandbox',
        '--disable-background-networking',
        `--user-data-dir=${test.info().outputPath('user')}`,
        ...words,
      ],
    });
  const adapter = await startAdapter();
  try {
    let app = await launch();
    let page = await app.firstWindow();
    const click = (name) => page.getByRole('button', { name, exact: true }).click();
    await app.evaluate(({ dialog }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
    }, resolve('test/fixtures/car.json'));
    await click('Load definitions');
    await click('Add link');
    await page.getByLabel('Serial port').fill(adapter.path);
    await click('Connect');
    await expect(page.getByRole('group', { name: /^Link/ })).toBeVisible();
    adapter.write('t0802101B\r'.repeat(50));
    await page.getByLabel('Search signals').fill('Voltage');
    const signal = page.getByRole('treeitem', { name: 'Pack/Voltage' });
    await expect(signal).toContainText('412.3');
    await signal.click();
    await expect(page.getByRole('listitem', { name: 'Pack/Voltage' })).toContainText('412.3');
    await page.getByRole('row').filter({ hasText: 'Pack Status' }).click();
    await expect(page.getByLabel(/^Decoded values/)).toContainText('412.3');

    await click('Send once');
    await expect(page.getByRole('alert')).toContainText('disarmed');
    expect(adapter.transmitted).toEqual([]);
    await click(/^Arm/);
    await expect(page.getByText('Armed: commands')).toBeVisible();
    await click('Send once');
    await expect.poll(() => adapter.transmitted).toEqual(['t45080002D06E23137CF7']);
    await app.close();

    expect(readdirSync(folder)).toHaveLength(1);
    app = await launch(resolve(folder, readdirSync(folder)[0]));
    page = await app.firstWindow();
    await expect(page.getByLabel('Frame counts')).toContainText('51 frames');
    await app.close();
  } finally {
    await adapter.unplug();
  }
});
