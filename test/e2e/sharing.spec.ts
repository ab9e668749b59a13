import { expect } from '@playwright/test';
import { connectAsync } from 'mqtt';
import { CAR } from '../support/cli';
import { prepareMosquitto } from '../support/mosquitto-process';
import { NO_MOSQUITTO } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';
import { button, test } from './app';

test("shares a Wi-Fi adapter's frames with the pit, and publishes its values as JSON", async ({ open, folder }) => {
  test.skip(...NO_MOSQUITTO);
  const broker = await prepareMosquitto(folder);
  await broker.start();
  const adapter = await startAdapter({ tcpPort: 0 });
  const listener = await connectAsync(broker.url);
  try {
    const heard = {};
    await listener.on('message', (topic, payload) => (heard[topic] = payload.toString())).subscribeAsync('#');
    const { page } = await open([CAR]);
    await button(page, 'Add link').click();
    await page.getByLabel("Wi-Fi adapter's address").fill(`127.0.0.1:${adapter.tcpPort}`);
    await expect(page.getByLabel('Serial baud')).toBeDisabled();
    await button(page, 'Connect').click();
    await expect(button(page, 'Arm slcan0')).toBeVisible();

    await button(page, 'MQTT').click();
    const sharing = page.getByRole('switch', { name: 'Share with the pit' });
    await page.getByLabel('Broker', { exact: true }).fill(broker.url);
    await page.getByLabel('Topic for frames').fill('car/#');
    await sharing.click();
    await expect(page.getByRole('alert').filter({ hasText: 'must look like car/frames' })).toBeVisible();
    await page.getByLabel('Topic for frames').fill('pit/raw');
    await sharing.click();
    await expect(page.getByText('Other laptops open')).toContainText(`lines:${broker.url}/pit/raw`);
    await page.getByLabel('Values as').selectOption('json');
    await page.getByRole('switch', { name: 'Publish to MQTT' }).click();

    await expect
      .poll(() => (adapter.hear('t7FF1AA'), heard))
      .toEqual({
        'pit/raw': expect.stringContaining(' slcan0 7FF#AA $'),
        'Calypso/Unknown': expect.stringContaining('"value":2047,"unit":"ID"}'),
      });
    await expect(page.getByRole('list', { name: 'Shared frames' })).toContainText(/[1-9]\d* frames? published/);
    await sharing.click();
    await expect(sharing).not.toBeChecked();
    await expect(page.getByRole('switch', { name: 'Publish to MQTT' })).toBeChecked();
  } finally {
    await Promise.all([listener.endAsync(true), adapter.unplug()]);
    await broker.stop();
  }
});
