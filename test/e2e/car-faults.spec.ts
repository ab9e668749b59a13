import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { candump, every, faultSync, RACE_CAR } from '../support/race-car';
import { startAdapter } from '../support/slcan-emulator';
import { DBC_CAR } from '../support/starter-cars';
import { button, panel, test } from './app';

test('a DBC’s flags are offered as faults, latch a banner and a count, and stay chosen', async ({ open, folder }) => {
  test.skip(...NO_SOCAT);
  const adapter = await startAdapter();
  const { page, quit } = await open([writeFiles(join(folder, 'defs'), DBC_CAR)]);
  await button(page, 'Faults').click();
  await button(page, 'Watch 3 fault signals').click();
  await button(page, 'Choose signals…').click();
  await page.getByLabel('Search flags and states').fill('interlock');
  await page.getByRole('checkbox', { name: /InterlockOk/ }).check();
  await page.getByLabel(/^Priority of .*InterlockOk/).selectOption('fatal');
  await button(page, 'Overview').click();
  await button(page, 'Add link').click();
  await page.getByLabel('Serial port').fill(adapter.path);
  await button(page, 'Connect').click();
  await expect(button(page, 'Arm slcan0')).toBeVisible();

  const timer = setInterval(() => adapter.write('t008401010001\r'), 40);
  try {
    const banner = page.getByRole('alert', { name: 'Fault' });
    await expect(banner).toContainText(/fatal.*InterlockOk.*1 more to acknowledge/s);
    await button(page, 'Acknowledge faults').click();
    await expect(banner).toHaveCount(0);
    await button(page, 'Latched faults: 2').click();
    await expect(button(page, 'Faults')).toHaveAttribute('aria-current', 'true');
    await expect(panel(page, 'Faults').getByRole('row')).toHaveText([
      /State/,
      /latched.*InterlockOk/,
      /latched.*OverTemp/,
      /clear/,
      /clear/,
    ]);
  } finally {
    clearInterval(timer);
  }
  await quit();
  await adapter.unplug();
  await expect((await open()).page.getByText('Add a link or open a log to see 4 faults.')).toBeVisible();
});

test('a log’s faults are counted at the cursor, and narrow panels clip nothing', async ({ open, folder }) => {
  const row = ['faults', 'cells', 'plot', 'values'].map((kind) => ({ panels: [{ kind }] }));
  const defs = JSON.parse(
    JSON.stringify(RACE_CAR).replace('"cell"', '"a_very_long_name_of_the_message_for_each_cell"'),
  );
  writeFiles(join(folder, 'defs'), defs);
  writeFiles(folder, {
    'run.log': candump(every(100, 0, 1000, (ms) => faultSync(ms > 500 ? 3 : 0))),
    'w.json': { pitwallWorkspace: 1, definitions: ['defs'], tabs: [{ name: 'One', layout: { row } }] },
  });
  const { page } = await open(['w.json', 'run.log'].map((name) => join(folder, name)));
  await page.setViewportSize({ width: 1280, height: 720 });
  await expect(button(page, 'Latched faults: 2')).toBeVisible();
  await expect(panel(page, 'Faults')).toContainText('Pack too hot');
  await expect(panel(page, 'Cell map').getByRole('button', { name: /a_very_long/ })).toBeVisible();
  const clipped = (section) =>
    [...section.querySelectorAll('.scrolled, .empty, .toolbar, td, button')]
      .filter((part) => part.scrollWidth > part.clientWidth + 1)
      .map((part) => part.textContent);
  for (const name of ['Faults', 'Cell map']) await expect.poll(() => panel(page, name).evaluate(clipped)).toEqual([]);
  await button(page, 'Go to start').click();
  await expect(button(page, 'Latched faults: 2')).toHaveCount(0);
});
