// Lets the test suite run the same programs through each executor. No entry point exports this.
export { isCalledByPlan as isPlanRunning } from '../scope/running.js';

/** `auto` plans a service once it has been built, `always` before its first build, and `never` leaves all to the interpreter. */
export const planSettings = { mode: 'auto' as 'auto' | 'always' | 'never' };
