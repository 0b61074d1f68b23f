import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/seed.ts'],
    // Tests mostly wait for the programs that they start, so every core gets a worker.
    maxWorkers: '100%',
    // Many tests run real compilers, on machines that may be busy.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
