// Paths are relative to the repository's root, where `npm start` runs Stryker.
export default {
  mutate: ['src/**/*.ts', '!src/types/**'],
  ignorePatterns: [
    '/*',
    '!/src',
    '!/test',
    '/test/external',
    '!/tools',
    '!/package.json',
    '!/tsconfig.json',
    '!/vitest.config.ts',
  ],
  plugins: [import.meta.resolve('@stryker-mutator/vitest-runner')],
  testRunner: 'vitest',
  // Every test imports the whole container, so looking for the related ones would only cost time.
  vitest: { configFile: 'tools/mutation/vitest.config.js', related: false },
  disableTypeChecks: false,
  // A timeout counts as a kill, so it must not be one that a busy machine can reach.
  timeoutMS: 30_000,
  // Later runs test only the mutants whose source or tests have changed.
  incremental: true,
  reporters: ['progress', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { high: 95, low: 90, break: 90 },
};
