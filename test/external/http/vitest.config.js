import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 can't run `await using` as it is written.
  oxc: { target: 'es2022' },
  test: {
    include: ['**/*.test.{js,ts}'],
    // The built package is run as it is, as in a user's app.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 30_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 5 } },
  },
});
