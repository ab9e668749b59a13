import { expect } from '@playwright/test';
import { sealLine } from '../../shared/can/line-check';
import { CAR } from '../support/cli';
import { startTcpSender } from '../support/line-senders';
import { button, command, panel, test } from './app';

test('telemetry shows values, their age and the losses, goes stale, and comes back', async ({ open }) => {
  const car = await startTcpSender();
  try {
    const { page } = await open([CAR]);
    await button(page, 'Add link').click();
    await button(page, 'Telemetry').click();
    await page.getByRole('radio', { name: 'TCP' }).check();
    await expect(button(page, 'Connect')).toBeDisabled();
    await page.getByLabel("Sender's host and port").fill(`127.0.0.1:${car.port}`);
    await button(page, 'Connect').click();
    await expect(page.getByRole('group', { name: 'Link Telemetry' })).toContainText('no frame yet');

    const chip = page.getByRole('group', { name: 'Link can0' });
    const voltage = page.getByRole('treeitem', { name: 'Pack/Voltage' });
    await car.send('(1.000) can0 080#101ADAFF\n');
    await expect(chip).toContainText('lost: cannot tell');
    await expect(page.getByRole('group', { name: 'Frame counts' })).toContainText('? lost');
    await expect(voltage).toContainText('412.2');
    await car.send(`${sealLine('can0 080#101BDAFF', 0)}\n${sealLine('can0 080#101BDAFF', 4)}\n`);
    await expect(chip).toContainText(/3 lost\s*receive only/);
    await expect(voltage).toContainText('412.3');
    await expect(button(page, 'Arm can0')).toHaveCount(0);

    const recording = await page.getByRole('group', { name: 'Recording' }).getAttribute('title');
    await car.stop();
    await expect(chip).toContainText(/waiting for it\s*age (?:[2-9]|\d\d) s/);
    await expect(voltage).toContainText('stale');
    await car.start();
    await car.send(`${sealLine('can0 080#101CDAFF', 10)}\n`);
    await expect(chip).toContainText('8 lost');
    await expect(voltage).toContainText('412.4');
    await expect(page.getByRole('group', { name: 'Recording' })).toHaveAttribute('title', recording);

    await command(page, 'add send');
    await expect(panel(page, 'Send').getByText('Telemetry only receives').first()).toBeVisible();
    await button(page, 'Add link').click();
    await expect(page.getByLabel("Sender's host and port")).toHaveValue(`127.0.0.1:${car.port}`);
  } finally {
    await car.stop();
  }
});
