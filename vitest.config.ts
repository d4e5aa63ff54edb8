import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const src = fileURLToPath(new URL('src', import.meta.url));

export default defineConfig({
  // Tests import each entry point by its published name, and get its source.
  resolve: { alias: [{ find: /^mortise-di(\/\w+)?$/, replacement: `${src}$1/index.ts` }] },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
    // These are packages of their own, with dependencies too heavy for the root.
    exclude: ['**/node_modules/**', 'test/external/**', 'examples/orders-api/**', 'cli/**'],
    // By default one core is left idle, which on a machine with two doubles the wait.
    maxWorkers: '100%',
    testTimeout: 60_000,
  },
});
