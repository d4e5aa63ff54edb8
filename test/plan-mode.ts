// A setup file: it sets the plan mode for every test of a project in vitest.plans.config.ts.
import { inject } from 'vitest';
import { createCompiler } from '../src/compile/generate.js';
import { planSettings } from '../src/plans/settings.js';

const mode = inject('planMode');
planSettings.mode = mode === 'compiled' ? 'always' : mode;
if (mode === 'compiled') planSettings.compiler = createCompiler(0);
