import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { button, command, panel, test } from './app';

const MARKUP = '<img src=x onerror=document.title=1>';

/** Playwright does not follow a page into its next process, so this asks through Electron. */
const textOf = (app) =>
  app.evaluate(({ BrowserWindow }) =>
    Promise.race([
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText'),
      new Promise((resolve) => setTimeout(resolve, 500, '')),
    ]),
  );

const FAULTS = {
  crashes: ({ BrowserWindow }) =>
    void process.kill(BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(), 'SIGKILL'),
  hangs: ({ BrowserWindow }) => void BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('for (;;);'),
};

for (const [fault, cause] of Object.entries(FAULTS)) {
  test(`a window that ${fault} comes back to the same run`, async ({ open }) => {
    test.skip(!process.env.PITWALL_ELECTRON, 'A browser restarts its own pages');
    const { page, app } = await open(['--demo']);
    await expect(page.getByText(/\b0 lost/)).toBeVisible();
    await app.evaluate(cause);
    await expect.poll(() => textOf(app), { timeout: 40_000 }).toMatch(/was started again/);
    await expect.poll(() => textOf(app)).toMatch(/[1-9][\d,]* frames\/s.*\b0 lost/s);
  });
}

test('writes what it told into a log file, which its Help menu names', async ({ open, folder }) => {
  const { page } = await open([], { inBrowser: true });
  await button(page, 'Connect to a car').click();
  await page.getByLabel('Serial port').fill(join(folder, 'no-adapter'));
  await button(page, 'Connect').click();
  await expect(page.getByRole('alert')).toContainText('There is no serial port');
  await page.keyboard.press('Escape');
  await command(page, 'log file');
  const path = (await page.getByText("Pitwall's log file is").innerText()).split(' is ')[1];
  expect(readFileSync(path, 'utf8')).toMatch(/Started Pitwall \d.*\n.*\[error\] connect: There is no serial port/);
});

test('shows markup from definitions, a log and a workspace as text', async ({ open, folder }) => {
  const dbc = [
    'BO_ 1 Pack: 1 BMS',
    ` SG_ State : 0|8@1+ (1,0) [0|0] "${MARKUP}" N`,
    `CM_ BO_ 1 "${MARKUP}";`,
    `VAL_ 1 State 1 "${MARKUP}";`,
  ];
  const row = ['signals', 'frames'].map((kind) => ({ size: 50, panels: [{ kind }] }));
  const files = {
    'car.dbc': dbc.join('\n'),
    'run.log': '(1.0) <b>can0</b> 001#01\n(2.0) <b>can0</b> 001#01\n',
    'car.workspace.json': JSON.stringify({
      pitwallWorkspace: 1,
      definitions: ['car.dbc'],
      tabs: [{ name: MARKUP, layout: { row } }],
    }),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { page } = await open([join(folder, 'car.workspace.json'), join(folder, 'run.log')]);
  await expect(button(page, MARKUP)).toBeVisible();
  await expect(page.getByRole('treeitem').filter({ hasText: 'State' })).toContainText(MARKUP);
  await expect(panel(page, 'Frames')).toContainText('<b>can0</b>');
  await expect(page.locator('img[src=x], b:text("can0")')).toHaveCount(0);
});
