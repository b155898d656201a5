import { defineConfig } from 'vitest/config';

/** The tests that need a browser or the npm registry, and those that mostly start commands or read much data. */
const INTEGRATION = [
  'tests/{authoring,cli,package,site}/**/*.test.ts',
  'tests/{lib/records,sources/crawl,sources/events}/**/*.test.ts',
  'tests/{export,sources}/**/{command,corpus}.test.ts',
  'tests/sources/sync.test.ts',
  'tests/sources/dbt/{again,checks,gate}.test.ts',
  'tests/checks/gate/repository.test.ts',
  'tests/frozen/**/*.test.ts',
];

export default defineConfig({
  test: {
    globalSetup: ['tests/support/global-setup.ts'],
    // Only a guard against hangs: most tests start the real command, and some build a site or run npm.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    // One more than a small machine has cores, as many tests wait for a server or a browser.
    maxWorkers: 3,
    // PostgreSQL runs as WebAssembly, and optimizing all of it takes longer than its tests do.
    execArgv: ['--liftoff-only'],
    projects: [
      {
        // Without isolation, each worker loads the source once and not once for each file.
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: [...INTEGRATION, 'tests/peers/**'],
          isolate: false,
        },
      },
      { test: { name: 'integration', include: INTEGRATION, globalSetup: ['tests/support/chromium.ts'] } },
    ],
  },
});
