// The tests that run against each mutant: those that are quick, and that import the source rather than dist/.
import base from '../../vitest.config.js';

export default {
  ...base,
  test: {
    include: ['test/behaviour/**/*.test.ts', 'test/unit/**/*.test.ts'],
    exclude: ['test/unit/reader/{corpus,generated,size}.test.ts'],
    // A test that a mutant leaves waiting has killed it.
    testTimeout: 10_000,
    // Evaluates the source once for each mutant, instead of once for each test file.
    isolate: false,
  },
};
