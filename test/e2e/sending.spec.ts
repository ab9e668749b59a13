import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { NO_SOCAT } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';
import { framesOfNextSecond } from '../support/waiting';
import { button, command, test } from './app';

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

async function connect(open, folder, file = 'car.dbc', definitions = DBC) {
  test.skip(...NO_SOCAT);
  writeFileSync(join(folder, file), definitions);
  const [adapter, window] = [await startAdapter(), await open([join(folder, file)])];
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
  expect([await framesOfNextSecond(adapter, expect), adapter.firmware.isOpen]).toEqual([[], true]);
  await adapter.unplug();
});

const COOLING = [
  {
    id: '0x400',
    key: 'Cooling',
    points: [
      { size: 8, name: 'Fan', default: 0 },
      { size: 8, name: 'Pump', default: 60 },
    ],
  },
  { id: '0x410', key: 'Purge', bidir_mode: 'oneshot', points: [{ size: 8, name: 'Seconds' }] },
];

test('keeps the running values across tabs, marks an edit, and shows what is being sent', async ({ open, folder }) => {
  const { page, adapter, field } = await connect(open, folder, 'car.json', JSON.stringify(COOLING));
  const beingSent = page.getByRole('list', { name: 'Being sent' });
  await field('Message to send').selectOption('Cooling');
  await field('Fan').fill('90');
  await expect(page.getByText('Left at default: Pump = 60')).toBeVisible();
  await field('Pump').fill('100');
  await field('Period').fill('50');
  await button(page, 'Start').click();
  await expect(beingSent).toContainText(/400#5A64.*Fan 90.*Pump 100/);
  await field('Fan').fill('20');

  await command(page, 'add tab');
  await expect(field('Fan')).toHaveCount(0);
  await expect(button(page, '1 sending')).toBeVisible();
  await command(page, 'go to the tab');
  await expect(field('Fan')).toHaveValue('20');
  await expect(page.getByText('Not applied yet: Fan', { exact: true })).toBeVisible();
  await expect(page.getByText('Not applied. Being sent: 90')).toBeVisible();
  expect(new Set(adapter.transmitted)).toEqual(new Set(['t40025A64']));
  await button(page, 'Update').click();
  await expect.poll(() => adapter.transmitted.at(-1)).toBe('t40021464');
  await expect(beingSent).toContainText('every 50 ms');
  await expect(page.getByText('Not applied')).toHaveCount(0);

  await field('Pump').fill('');
  await expect(page.getByText('Not applied yet: Pump')).toBeVisible();
  await button(page, 'Revert').click();
  await expect(field('Pump')).toHaveValue('100');

  await field('Search messages').fill('seconds');
  await expect(field('Matching messages').getByRole('button')).toHaveText([/Purge · 410.*oneshot/]);
  await field('Search messages').press('Enter');
  await expect(field('Seconds')).toBeVisible();
  await expect(button(page, 'Start')).toHaveCount(0);
  await field('Repeat this oneshot').check();
  await expect(button(page, 'Start')).toBeVisible();
  expect(new Set(adapter.transmitted)).toEqual(new Set(['t40025A64', 't40021464']));
  await adapter.unplug();
});

test('suggests a counter and a checksum, and keeps them and a J1939 address in a preset', async ({ open, folder }) => {
  const dbc = [
    'BO_ 2348810494 Torque: 3 VCU',
    ' SG_ Demand : 0|8@1+ (1,0) [0|250] "Nm" N',
    ' SG_ AliveCounter : 8|4@1+ (1,0) [0|2] "" N',
    ' SG_ Checksum : 16|8@1+ (1,0) [0|255] "" N',
    'BA_ "ProtocolType" "J1939";',
  ];
  const { page, adapter, field } = await connect(open, folder, 'car.dbc', dbc.join('\n'));
  await field('Message to send').selectOption({ index: 1 });
  await field('Demand').fill('1');
  await expect(field('Bytes')).toHaveValue('01 FF FF');
  await button(page, 'Use as the counter').click();
  await button(page, 'Use as the checksum').click();
  await expect(button(page, 'Send once')).toBeDisabled();
  await field('Checksum kind').selectOption('xor8');
  await field('Source address').fill('0x27');
  await field('Name of a new preset').fill('Creep');
  await button(page, 'Save preset').click();
  await field('Message to send').selectOption('Raw frame');
  await button(page, 'Creep').click();
  await button(page, 'Start').click();
  await expect
    .poll(() => adapter.transmitted.slice(0, 4))
    .toEqual(['F0F1', 'F1F0', 'F2F3', 'F0F1'].map((end) => `T0C000027301${end}`));
  await expect(page.getByText('Not applied')).toHaveCount(0);
  await adapter.unplug();
});

/** Starts a repeat, and returns a check that nothing more is sent. */
async function startRepeating({ page, adapter, field }) {
  await field('Frame').fill('123#01');
  await field('Period').fill('20');
  await button(page, 'Start').click();
  await expect.poll(() => adapter.transmitted.length).toBeGreaterThan(1);
  return async () => {
    expect(await framesOfNextSecond(adapter, expect)).toEqual([]);
    await adapter.unplug();
  };
}

test('stops sending before a native file dialog takes Stop all out of reach', async ({ open, folder }) => {
  test.skip(!process.env.PITWALL_ELECTRON, 'Only Electron has native dialogs');
  const window = await connect(open, folder);
  const expectSilence = await startRepeating(window);
  await window.app.evaluate(({ dialog }) => void (dialog.showOpenDialog = () => new Promise(() => {})));
  await window.page.keyboard.press('Control+o');
  await expect(window.page.getByText(/Stopped sending Raw frame: .*file dialog/)).toBeVisible();
  await expectSilence();
});

for (const [overlay, opener, role] of [
  ['a menu', 'File', 'menu'],
  ['the palette', 'Command palette', 'listbox'],
]) {
  for (const [way, stop] of Object.entries({
    Escape: (page) => page.keyboard.press('Escape'),
    'one click on Stop all': (page) => button(page, 'Stop all').click(),
  })) {
    test(`${way} stops sending while ${overlay} is open`, async ({ open, folder }) => {
      const window = await connect(open, folder);
      const expectSilence = await startRepeating(window);
      await button(window.page, opener).click();
      await expect(window.page.getByRole(role)).toBeVisible();
      await stop(window.page);
      await expect(button(window.page, '1 sending')).toHaveCount(0);
      await expectSilence();
    });
  }
}

const BLANKINGS = {
  'an error outside the panels': () => {
    // The top bar's clock needs it.
    String.prototype.padStart = () => {
      throw new Error('broken on purpose');
    };
  },
  'a page that is emptied': () => document.getElementById('root').remove(),
};

for (const [cause, blank] of Object.entries(BLANKINGS)) {
  test(`disarms after ${cause}`, async ({ open, folder }) => {
    const window = await connect(open, folder);
    const expectSilence = await startRepeating(window);
    await window.page.evaluate(blank);
    await expect(button(window.page, 'Stop all')).toHaveCount(0);
    const logFile = () => readdirSync(folder, { recursive: true }).find((name) => name.endsWith('pitwall.log'));
    await expect
      .poll(() => readFileSync(join(folder, logFile()), 'utf8'))
      .toContain('Disarmed, and sending stopped: the window has failed');
    await expectSilence();
  });
}

test('two Send panels keep their own forms across tabs', async ({ open, folder }) => {
  const { page, adapter, field } = await connect(open, folder, 'car.json', JSON.stringify(COOLING));
  const fansFromLeft = () =>
    field('Fan').evaluateAll((inputs) =>
      inputs.sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x).map(({ value }) => value),
    );
  await command(page, 'add send');
  await expect(field('Message to send')).toHaveCount(2);
  for (const chooser of await field('Message to send').all()) await chooser.selectOption('Cooling');
  await expect(field('Fan')).toHaveCount(2);
  await field('Fan').first().fill('10');
  await field('Fan').last().fill('20');
  const before = await fansFromLeft();
  expect(before.toSorted()).toEqual(['10', '20']);
  await command(page, 'add tab');
  await expect(field('Fan')).toHaveCount(0);
  await command(page, 'go to the tab');
  await expect.poll(fansFromLeft).toEqual(before);
  await adapter.unplug();
});
