import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 can't run `await using` as it is written.
  oxc: { target: 'es2022' },
  test: {
    include: ['{vitest,schemas,language}/*.test.ts'],
    testTimeout: 30_000,
    expect: { poll: { timeout: 10_000, interval: 5 } },
  },
});
