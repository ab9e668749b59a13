import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: process.env.PITWALL_SCREENSHOTS ? 'test/screenshots' : 'test/e2e',
  workers: 1,
  forbidOnly: true,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: [['list'], ['./build/playwright-reporter.mts']],
});
