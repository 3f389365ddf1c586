import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    setupFiles: ['test/support/seed.ts'],
    projects: [
      {
        extends: true,
        test: { name: 'embedded', include: ['test/**/*.test.ts'], exclude: ['test/lib/runtime/cluster/**'] },
      },
      {
        extends: true,
        // These tests freeze and kill real servers, so they run last and one at a time.
        test: {
          name: 'cluster',
          include: ['test/lib/runtime/cluster/**/*.test.ts'],
          globalSetup: ['test/lib/runtime/cluster/shared-servers.ts'],
          maxWorkers: 1,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
