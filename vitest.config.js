import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These need packages of their own: `npm run test:runtimes`.
    exclude: [...configDefaults.exclude, 'test/runtimes'],
    // The default leaves a core idle.
    maxWorkers: '100%',
    setupFiles: ['test/support/setup.ts'],
    // No test measures time. This only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
