import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { 'mortise-di': fileURLToPath(new URL('src/index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
    // These are packages of their own, with dependencies too heavy for the root.
    exclude: ['**/node_modules/**', 'test/external/**', 'examples/orders-api/**'],
    testTimeout: 60_000,
  },
});
