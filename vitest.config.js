import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // No test measures time. This only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
