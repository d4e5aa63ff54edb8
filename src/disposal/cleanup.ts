import type { Outcome } from '../base/public-types.js';
import type { Disposable } from '../scope/disposables.js';
import { extrasOf, type Scope } from '../scope/scope.js';
import { detachIfEmpty } from '../scope/tree.js';
import { beginWork, type Cleanup, endWork } from '../scope/work.js';
import { DisposalRun, type Report } from './run.js';

/**
 * Sets out to dispose some instances while their scope lives on. From now until it ends, shutdown waits for it and
 * `release` spares what those instances use. They must be in no scope's list.
 */
export function createCleanup(
  scope: Scope,
  disposables: readonly Disposable[],
  outcome: Outcome,
  report: Report,
  timeLimit = Infinity,
): Cleanup {
  let hasBegun = false;
  let running: Promise<void> | undefined;
  const end = (): void => {
    running = undefined;
    for (let at: Scope | undefined = scope; at; at = at.parent) at.extras?.cleanups?.delete(cleanup);
    detachIfEmpty(scope);
    endWork(scope);
  };
  const run = (): Promise<void> | undefined => {
    if (hasBegun) return running;
    hasBegun = true;
    running = new DisposalRun(scope, disposables, outcome, report, timeLimit).run()?.then(end);
    if (!running) end();
    return running;
  };
  const cleanup: Cleanup = { scope, disposables, run };
  for (let at: Scope | undefined = scope; at; at = at.parent) (extrasOf(at).cleanups ??= new Set()).add(cleanup);
  beginWork(scope);
  return cleanup;
}
