// Runs the behaviour tests again in each plan mode of src/plans/settings.ts, so every executor must obey every rule.
import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

const PLAN_MODES = ['never', 'always', 'compiled'];

export default defineConfig({
  test: {
    projects: PLAN_MODES.map((planMode) => ({
      ...base,
      test: {
        ...base.test,
        name: planMode,
        include: ['test/behaviour/**/*.test.ts'],
        setupFiles: ['test/plan-mode.ts'],
        provide: { planMode },
        // A process for each file would cost far more than the tests do.
        isolate: false,
      },
    })),
  },
});
