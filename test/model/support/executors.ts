import { createCompiler } from '../../../src/compile/generate';
import { planSettings } from '../../../src/plans/settings';

export const INTERPRETER = { name: 'plans off', mode: 'never', compiler: undefined };

/** The ways in which a service can be built. Every model runs under each, and none may change a result. */
export const EXECUTORS = [
  INTERPRETER,
  { name: 'plans as shipped', mode: 'auto', compiler: undefined },
  { name: 'plans forced', mode: 'always', compiler: undefined },
  { name: 'generated code', mode: 'always', compiler: createCompiler(0) },
];

export async function withExecutor({ mode, compiler }, work) {
  const before = { ...planSettings };
  Object.assign(planSettings, { mode, compiler });
  try {
    return await work();
  } finally {
    Object.assign(planSettings, before);
  }
}
