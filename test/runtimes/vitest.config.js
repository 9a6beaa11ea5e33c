import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/runtimes/*.test.ts'],
    globalSetup: ['test/runtimes/support/setup.ts'],
    // No test measures time. This only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
