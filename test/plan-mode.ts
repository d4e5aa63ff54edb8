// A setup file: it sets the plan mode for every test of a project in vitest.plans.config.ts.
import { inject } from 'vitest';
import { planSettings } from '../src/plans/settings.js';

planSettings.mode = inject('planMode');
