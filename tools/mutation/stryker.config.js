// Paths are relative to the repository's root, where `npm start` runs Stryker.
export default {
  mutate: ['src/**/*.ts', '!src/types/**'],
  ignorePatterns: ['/*', '!/src', '!/test', '/test/external', '!/package.json', '!/tsconfig.json'],
  plugins: [new URL('runner.js', import.meta.url).href],
  // This one runs in the sandbox, two folders below the root.
  buildCommand: 'node ../../tools/mutation/compile.js',
  testRunner: 'in-process',
  coverageAnalysis: 'perTest',
  disableTypeChecks: false,
  // A timeout counts as a kill, so it must not be one that a busy machine can reach.
  timeoutMS: 10_000,
  timeoutFactor: 1.5,
  // Mocks and compiled code pile up in a runner, and slow its garbage collection.
  maxTestRunnerReuse: 400,
  reporters: ['progress', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { high: 95, low: 90, break: 90 },
};
