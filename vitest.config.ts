import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    exclude: ['tests/peers/**'],
    globalSetup: ['tests/support/global-setup.ts', 'tests/support/chromium.ts'],
    // Only a guard against hangs: most tests start the real command, and some build a site or run npm.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    maxWorkers: 2,
    // PostgreSQL runs as WebAssembly, and optimizing all of it takes longer than its tests do.
    execArgv: ['--liftoff-only'],
  },
});
