// Lets the test suite run the same programs through both executors. No entry point exports this.
import { running } from '../engine/frame.js';

/** `auto` plans a service once it has been built, `always` before its first build, and `never` leaves all to the interpreter. */
export const planSettings = { mode: 'auto' as 'auto' | 'always' | 'never' };

/** Whether the provider that is running now was called by a plan, rather than by the interpreter. */
export function isPlanRunning(): boolean {
  return running.frame === undefined && running.warmScope !== undefined;
}
