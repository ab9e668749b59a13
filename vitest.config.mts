import { defineConfig } from 'vitest/config';
import { outcomeReporter } from './build/vitest-reporter.mts';

export default defineConfig({
  test: {
    include: ['test/{unit,integration}/**/*.test.{ts,tsx}'],
    setupFiles: ['test/support/seed.ts'],
    reporters: ['default', outcomeReporter],
    testTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
