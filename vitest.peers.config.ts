import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/peers/**/*.test.ts'],
    globalSetup: ['tests/support/global-setup.ts'],
    // These limits only guard against hangs. A program is installed while its test file loads, which has no limit.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
