import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from '@playwright/test';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { board, bus, car, signal, tx } from '../support/per';
import { button, test } from './app';

const pack = (scale) =>
  tx('pack', {
    msg_desc: 'The <b>whole</b> pack',
    msg_period: 10,
    signals: [signal('volts', 'uint16_t', { scale, unit: 'V' })],
  });
const per = (...messages) =>
  car([board('BMS', { tx: messages }), { node_name: 'M', bus_name: 'MOTOR', tx: [tx('rpm')] }], {
    buses: [bus('MAIN'), bus('MOTOR')],
  });
const LOG = Array.from({ length: 300 }, (_, n) => `(${(n / 100).toFixed(6)}) can0 001#1B10\n`).join('');

const notice = (page, text) => page.locator('.notice').filter({ hasText: text });
const bitMap = (page) => page.getByRole('img', { name: 'Bit map of pack' });

test('asks which bus a log is, shows its messages, and follows edits', async ({ open, folder }) => {
  const defs = writeFiles(join(folder, 'defs'), per(pack(0.1)));
  const { page, loadDefinitions } = await open([join(writeFiles(folder, { 'run.log': LOG }), 'run.log')]);
  await loadDefinitions(defs);
  await expect(notice(page, 'Which bus is can0?')).toContainText('fits MAIN best');
  await button(page, 'Decode can0 as MOTOR').click();
  await expect(notice(page, 'Values may be wrong')).toBeVisible();
  await button(page, 'Decode can0 as MAIN').click();
  await expect(page.locator('.notice')).toHaveCount(0);

  await page.getByRole('tab', { name: 'Definitions' }).click();
  await expect(bitMap(page)).toContainText('412.3 V');
  await expect(page.getByLabel('Message', { exact: true })).toContainText('The <b>whole</b> pack');
  await button(page, 'Buses').click();
  await expect(page.getByRole('table', { name: 'Buses' }).getByRole('row').nth(1)).toContainText(/1\.51 %.*1\.51 %/);

  writeFiles(defs, per(pack('tenth')));
  await button(page, 'Show problems').click();
  await expect(page.getByLabel('In the saved edit')).toContainText('"scale": "tenth"');
  await button(page, 'Nodes').click();
  await page.getByLabel('Sends').getByRole('button').click();
  await expect(bitMap(page)).toContainText('412.3 V');

  writeFiles(defs, per(pack(0.01)));
  await expect(bitMap(page)).toContainText('41.23 V');
  await expect(page.locator('.notice')).toHaveCount(0);
});

test('follows edits with no link or log open', async ({ open, folder }) => {
  const defs = writeFiles(join(folder, 'defs'), per(pack(0.1)));
  const { page } = await open([defs]);
  await page.getByLabel('Search signals').fill('MAIN');
  await expect(page.getByRole('treeitem', { name: 'MAIN/pack/volts' })).toBeVisible();
  writeFiles(defs, per(tx('alarm')));
  await expect(page.getByRole('treeitem', { name: 'MAIN/alarm/x' })).toBeVisible();
});

test('opens what is dropped on it, and says when a recording and the disk disagree', async ({ open, folder }) => {
  test.skip(!process.env.PITWALL_ELECTRON, 'only Electron tells where a dropped file is');
  const [defs, recording] = [writeFiles(join(folder, 'defs'), per(pack(0.1))), join(folder, 'run.pitwall')];
  pitwall(['record', `sim:${defs}`, '--defs', defs, '--seconds', '0.5', '--out', recording]);
  writeFiles(defs, per(tx('alarm'), pack(0.1)));

  const { page } = await open();
  await expect(button(page, 'Load definitions')).toBeVisible();
  const devtools = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await devtools.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 300,
      data: { items: [], files: [defs, recording], dragOperationsMask: 1 },
    });
  }
  await expect(notice(page, '1 message renumbered')).toContainText('Its own are in use');
  const firstRow = page.getByLabel('Frames', { exact: true }).getByRole('row').nth(1);
  await expect(firstRow).toContainText('pack');
  await button(page, 'Compare').click();
  await expect(page.getByLabel('Differences')).toContainText('0x001 → 0x002');
  await button(page, 'Use those on disk').click();
  await expect(firstRow).toContainText('alarm');
});

test('asks which of two DBC files a bus is, and for the encoding of garbled text', async ({ open, folder }, info) => {
  const cases = resolve('test/fixtures/cases/definitions');
  const defs = join(folder, 'defs');
  for (const name of ['two-bus-dbcs/defs', 'gbk-dbc']) cpSync(join(cases, name), defs, { recursive: true });
  const log = '(1.000000) can0 101#3C0F\n(1.000000) can0 100#01\n';
  const { page, loadDefinitions } = await open([join(writeFiles(folder, { 'run.log': log }), 'run.log')]);
  await loadDefinitions(defs);
  await expect(notice(page, 'Which bus is can0?')).toBeVisible();
  await expect(page.getByRole('tab', { name: 'Frames' })).toHaveCount(0);
  await button(page, 'Bring-up').click();
  await page.getByRole('tab', { name: 'Definitions' }).click();
  await button(page, 'Files').click();
  await page.screenshot({ path: info.outputPath('notices.png') });
  await button(page, 'Decode can0 as drive_a1b2c3d').click();
  await notice(page, 'looks garbled').getByLabel('Encoding').selectOption('gbk');
  await expect(page.locator('.notice')).toHaveCount(0);
  await expect(page.getByLabel('Encoding')).toHaveValue('gbk');
  await expect(page.getByRole('treeitem', { name: 'defs/Pack/Level' })).toContainText('故障');
  await expect(page.getByRole('treeitem', { name: 'Cell1/Volts' })).toContainText('3.900');
});

test('warns of a signed flag, and sets it with a switch', async ({ open }, info) => {
  const { page } = await open([resolve('test/fixtures/cases/definitions/signed-flag/relay.dbc')]);
  await expect(notice(page, 'Fan is one signed bit')).toBeVisible();
  await page.getByLabel('Message to send', { exact: true }).selectOption('Relay · 100');
  await page.getByRole('switch', { name: 'Fan' }).click();
  await expect(page.getByRole('switch', { name: 'Fan' })).toBeChecked();
  await expect(page.getByLabel('Bytes', { exact: true })).toHaveValue('01');
  await page.screenshot({ path: info.outputPath('flag.png') });
  await notice(page, 'Fan is one signed bit').getByRole('button', { name: 'Dismiss' }).click();
  await expect(page.locator('.notice')).toHaveCount(0);
});
