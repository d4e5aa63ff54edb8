// Lets the test suite run the same programs through each executor. No entry point exports this.
export { isCalledByPlan as isPlanRunning } from '../scope/running.js';

export const planSettings = {
  /** `auto` plans a service once it has been built, `always` before its first build, and `never` not at all. */
  mode: 'auto' as 'auto' | 'always' | 'never',
  /** A `PlanCompiler` for every container, in place of its `compile` option. */
  compiler: undefined as unknown,
};
