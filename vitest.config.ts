import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/cloud/shared-folder.ts',
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
