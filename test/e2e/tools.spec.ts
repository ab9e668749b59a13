import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { writeFiles } from '../support/files';
import { board, car, tx } from '../support/per';
import { button, test } from './app';

const sends = (...names) => car([board('BMS', { tx: names.map((name) => tx(name)) })]);

test('exports, compares and formats from the File menu', async ({ open, folder }) => {
  const [defs, older, out] = [
    writeFiles(join(folder, 'new'), sends('alarm', 'class')),
    writeFiles(join(folder, 'old'), sends('class')),
    join(folder, 'out'),
  ];
  const { page } = await open([defs]);
  const dialog = page.getByRole('dialog');
  async function choose(name) {
    await button(page, 'File').click();
    await page.getByRole('menuitem', { name }).click();
  }

  await choose('Export definitions');
  await dialog.getByLabel('Format').selectOption('dbc');
  await dialog.getByLabel('Into the folder').fill(out);
  await button(page, 'Export').click();
  await expect(dialog.getByLabel('Changed or left out')).toContainText('priorities');
  expect(readdirSync(out)).toEqual(['MAIN.dbc']);
  await button(page, 'Export').click();
  await expect(dialog.getByRole('alert')).toContainText('already exists');
  await dialog.getByLabel('Replace files').check();
  await button(page, 'Export').click();
  await expect(dialog.getByLabel('Written')).toContainText('MAIN.dbc');

  await choose('Save JSON Schemas');
  await dialog.getByLabel('Into the folder').fill(out);
  await dialog.getByLabel('Into the folder').press('Enter');
  await expect(dialog.getByLabel('Written')).toContainText('per-node.schema.json');

  await choose('Compare with older');
  await dialog.getByLabel('Older definitions', { exact: true }).fill(older);
  await button(page, 'Compare').click();
  await expect(dialog.getByLabel('Needs new firmware')).toContainText('MAIN/class: renumbered: 0x001 → 0x002');

  await choose('Format definitions');
  await button(page, 'Check').click();
  await expect(dialog.getByRole('status')).toContainText('3 of 3 JSON files would change');
  await button(page, 'Rewrite files').click();
  await expect(dialog.getByRole('status')).toContainText('3 of 3 JSON files changed');
  expect(readFileSync(join(defs, 'system/common_types.json'), 'utf8')).toBe('{\n  "types": []\n}\n');
});
