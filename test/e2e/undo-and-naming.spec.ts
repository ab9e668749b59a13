import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { sg } from '../support/catalogs';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { alarm, candump, every } from '../support/race-car';
import { startAdapter } from '../support/slcan-emulator';
import { button, command, panel, test } from './app';

const VOLTS = 'car/Pack/Volts';
const DBC = ['BO_ 256 Pack: 1 N', sg('Volts', '0|8'), 'BO_ 16 Drive: 1 N', sg('Torque', '0|8')].join('\n');
const row = (...groups) => ({ row: groups.map((panels) => ({ panels })) });

function files(folder, workspace) {
  writeFiles(folder, {
    'car.dbc': DBC,
    'run.log': candump([[0, '100#2A']]),
    'w.json': { pitwallWorkspace: 1, definitions: ['car.dbc'], ...workspace },
  });
  return ['w.json', 'run.log'].map((name) => join(folder, name));
}

const closePanel = (page, name) => page.getByRole('tab', { name, exact: true }).getByTitle('Close panel').click();

test('undoes and redoes series, tiles, alarms and panels, and makes no step of the view', async ({ open, folder }) => {
  const layout = row(
    [{ kind: 'plot', series: [VOLTS] }, { kind: 'frames' }],
    [{ kind: 'values', items: [{ series: VOLTS }] }],
    [{ kind: 'alarms' }],
  );
  const alarms = ['First', 'Second'].map((name) => alarm(name, { series: VOLTS, max: 99 }));
  const tabs = [
    { name: 'One', layout },
    { name: 'Two', layout: { panels: [] } },
  ];
  const { page } = await open(files(folder, { tabs, alarms }));
  const legend = page.locator('.legend');
  const values = panel(page, 'Values');
  await expect(legend).toContainText('42');
  await button(page, `Remove ${VOLTS}`).click();

  const widthOfValues = async () => Math.round((await values.boundingBox()).width / 10);
  const widthAtFirst = await widthOfValues();
  const sash = await page.locator('.dv-sash').first().boundingBox();
  await page.mouse.move(sash.x + 2, sash.y + 100);
  await page.mouse.down();
  await page.mouse.move(sash.x - 90, sash.y + 100, { steps: 4 });
  await page.mouse.up();
  await expect.poll(widthOfValues).toBeGreaterThan(widthAtFirst + 5);
  await page.getByRole('tab', { name: 'Frames' }).click();
  await button(page, 'In order').click();
  await page.getByLabel('Filter frames').pressSequentially('100');
  await page.keyboard.press('Control+z');
  await expect(page.getByLabel('Filter frames')).not.toHaveValue('100');
  await button(page, 'Two').click();
  await button(page, 'Undo: remove Pack/Volts from Plot').click();
  await expect(legend).toContainText('42');
  await expect(button(page, 'Undo')).toBeDisabled();
  expect(await widthOfValues()).toBeGreaterThan(widthAtFirst + 5);

  await values.getByRole('listitem').getByRole('button').first().click();
  await values.getByLabel('Label').pressSequentially('Battery');
  await button(page, 'Remove value').click();
  await closePanel(page, 'Plot');
  await button(page, 'Edit First').click();
  await button(page, 'Remove').click();
  // An open form stays with its alarm when an undo moves that.
  await button(page, 'Edit Second').click();
  await button(page, 'Undo: remove alarm First').click();
  await panel(page, 'Alarms').getByLabel('Name').fill('Third');
  await button(page, 'Save').click();
  await expect(button(page, 'Edit First')).toBeVisible();
  await command(page, 'undo');
  await expect(button(page, 'Edit Second')).toBeVisible();

  await page.keyboard.press('Control+z');
  await expect(legend).toContainText('42');
  await page.keyboard.press('Control+z');
  await expect(values).toContainText('Battery');
  await page.keyboard.press('Control+z');
  await expect(values).toContainText('Volts');
  await expect(button(page, 'Undo')).toBeDisabled();
  await page.keyboard.press('Control+y');
  await expect(values).toContainText('Battery');
  await page.keyboard.press('Control+Shift+z');
  await expect(values).toContainText('Drag signals here');
  await button(page, 'Redo: close Plot').click();
  await expect(legend).toHaveCount(0);
  await command(page, 'new workspace');
  await expect(button(page, 'Redo')).toBeDisabled();
});

test('undo leaves alone what is being sent, and what is typed in Send', async ({ open, folder }) => {
  test.skip(...NO_SOCAT);
  const adapter = await startAdapter();
  const tabs = [{ name: 'One', layout: row([{ kind: 'signals' }], [{ kind: 'math' }], [{ kind: 'send' }]) }];
  const { page } = await open(files(folder, { tabs }).slice(0, 1));
  const field = (label) => page.getByLabel(label, { exact: true });
  await button(page, 'Add link').click();
  await page.getByLabel('Serial port').fill(adapter.path);
  await button(page, 'Connect').click();
  await button(page, 'Arm slcan0').click();
  await field('Message to send').selectOption('Drive · 010');
  await field('Torque').fill('5');
  await field('Name of a new preset').fill('Creep');
  await button(page, 'Save preset').click();
  await button(page, 'Start').click();
  await closePanel(page, 'Math');
  await field('Name of a new preset').pressSequentially('Half');
  await field('Torque').press('End');
  await page.keyboard.type('0');

  await field('Search signals').pressSequentially('v');
  for (let press = 0; press < 3; press++) await page.keyboard.press('Control+z');
  await expect(field('Search signals')).toHaveValue('');
  await expect(field('Search signals')).toBeFocused();
  await expect(field('Torque')).toHaveValue('50');
  await button(page, 'Undo: close Math').click();
  await expect(panel(page, 'Math')).toBeVisible();
  for (let press = 0; press < 3; press++) await page.keyboard.press('Control+z');
  await expect(button(page, 'Creep')).toHaveCount(0);
  await button(page, 'Redo: add preset Creep').click();
  await expect(field('Torque')).toHaveValue('50');
  await expect(field('Name of a new preset')).toHaveValue('Half');

  // A second Send panel numbers itself, which is no step of its own.
  await command(page, 'add send');
  await button(page, 'Undo: add Send').click();
  await expect(field('Torque')).toHaveValue('50');
  const sent = adapter.transmitted.length;
  await expect.poll(() => adapter.transmitted.length).toBeGreaterThan(sent);
  expect(new Set(adapter.transmitted)).toEqual(new Set(['t010105']));
  await button(page, 'Stop Drive').click();
  await adapter.unplug();
});

test('unknown bits become a named signal, which can be changed, removed and exported', async ({ open, folder }) => {
  writeFiles(folder, { 'run.log': candump(every(100, 0, 1000, (ms) => `555#00${ms < 500 ? '0064' : 'FF38'}`)) });
  const { page } = await open([join(folder, 'run.log')]);
  const bits = panel(page, 'Bits');
  const field = (label) => bits.getByLabel(label, { exact: true });
  const legend = page.locator('.legend');
  await page.getByRole('row').filter({ hasText: '555' }).click();
  await button(page, 'Show bits').click();
  await page.getByRole('slider').first().press('End');
  await bits.getByRole('button', { name: /^Bit 8 / }).click();
  await bits.getByRole('button', { name: /^Bit 23 / }).click();
  await field('Byte order').selectOption('Big-endian');
  await field('Signed').check();
  await field('Scale').fill('0.1');
  await field('Offset').fill('5');
  await field('Unit').fill('°C');
  await expect(field('Preview')).toHaveText(/-15\.0 °C.*raw -200.*-15\.0 to 15\.0/);
  // What is typed outlasts a look at the plot, which hides the panel.
  await button(bits, 'Plot').click();
  await button(page, 'Remove Bits/can0/555/15+16 big signed').click();
  await page.getByRole('tab', { name: 'Bits' }).click();
  await field('Name').fill('Oil/in');
  await expect(bits.getByRole('status')).toContainText('A name cannot have /');
  await expect(button(page, 'Save signal')).toBeDisabled();
  await field('Name').fill('Oil');
  expect((await new AxeBuilder({ page }).setLegacyMode().include('.bits aside').analyze()).violations).toEqual([]);
  await field('Name').press('Enter');
  await expect(field('Named signals')).toContainText('Oil -15.0 °C');
  await expect(panel(page, 'Signals')).toContainText('Oil');
  await button(page, 'Plot Oil').click();
  await expect(legend).toContainText(/Oil.*-15\.0 °C/);

  await page.getByRole('tab', { name: 'Bus' }).click();
  await button(page, 'Show bits of 555').click();
  await button(page, 'Edit Oil').click();
  await field('Name').fill('Water "out"');
  await field('Offset').fill('');
  await button(page, 'Save signal').click();
  await page.getByRole('tab', { name: 'Plot' }).click();
  await expect(legend).toContainText(/Water "out".*-20\.0 °C/);

  await button(page, 'Show bits of 555').click();
  await button(bits, 'Export…').click();
  await page.getByLabel('Into the folder').fill(join(folder, 'out'));
  await button(page, 'Export').click();
  await expect(page.getByRole('dialog')).toContainText('can0.dbc');
  expect(readFileSync(join(folder, 'out', 'can0.dbc'), 'latin1')).toContain(
    'Water__out_ : 15|16@0- (0.1,0) [0|0] "°C"',
  );
  await button(page, 'Close').click();

  await button(page, 'Edit Water "out"').click();
  await button(page, 'Remove signal Water "out"').click();
  await expect(panel(page, 'Signals')).not.toContainText('Water');
  await button(page, 'Undo: remove signal Water "out"').click();
  await button(page, 'Undo: change signal Oil').click();
  await expect(legend).toContainText(/Oil.*-15\.0 °C/);
});
