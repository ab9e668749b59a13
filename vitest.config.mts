import { defineConfig } from 'vitest/config';
import { outcomeReporter } from './build/vitest-reporter.mts';

export default defineConfig({
  test: {
    include: ['test/{unit,integration}/**/*.test.{ts,tsx}'],
    setupFiles: ['test/support/seed.ts'],
    reporters: ['default', outcomeReporter],
    // Logs hold local times, whose mistakes UTC would hide.
    env: { TZ: 'Europe/Berlin' },
    testTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
