// Runs the behaviour tests again: in each plan mode of src/plans/settings.ts, so every executor must obey every rule,
// and on dist/, whose properties the build has renamed.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

const PLAN_MODES = ['never', 'always', 'compiled'];

const dist = fileURLToPath(new URL('dist', import.meta.url));

// A process for each file would cost far more than the tests do.
const behaviour = { ...base.test, include: ['test/behaviour/**/*.test.ts'], isolate: false };

const inPlanMode = (planMode) => ({
  ...base,
  test: { ...behaviour, name: planMode, setupFiles: ['test/plan-mode.ts'], provide: { planMode } },
});

const onBuild = {
  resolve: {
    alias: [
      { find: /^mortise-di$/, replacement: `${dist}/index.js` },
      { find: /^mortise-di\/(\w+)$/, replacement: `${dist}/$1.js` },
    ],
  },
  // These ask the source which executor is running, which the build can't tell them.
  test: { ...behaviour, name: 'built', exclude: ['**/plans.test.ts'] },
};

export default defineConfig({ test: { projects: [...PLAN_MODES.map(inPlanMode), onBuild] } });
