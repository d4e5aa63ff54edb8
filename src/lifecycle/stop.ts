// Step 1 of a shutdown: the `stop` hooks of a scope and of the scopes below it, children first.
import { append } from '../base/lists.js';
import { disposalOrder } from '../disposal/order.js';
import { isStopDue, stopInstance, stopOneAtATime, type Batch, type Report } from '../disposal/run.js';
import { disposablesOf } from '../scope/disposables.js';
import { ownsTable, reportAtDisposal, type Scope } from '../scope/scope.js';
import { attachedScopes } from '../scope/tree.js';
import { runInHookOrder } from './hook-order.js';

/** Only singletons have `stop` hooks, and only a scope with its own table has singletons. */
export function hasStopHooks(scope: Scope): boolean {
  return ownsTable(scope) && disposablesOf(scope).some(isStopDue);
}

/** What `release` has taken out of the scopes, and has yet to stop. A discarded instance never took work. */
export function takenBatches(top: Scope): Batch[] {
  return [...(top.extras?.cleanups ?? [])].filter(({ disposables }) =>
    disposables.some((each) => isStopDue(each) && !each.details?.isDiscarded),
  );
}

/** Whether some `stop` hook in or below a scope has yet to be called. */
export function hasUncalledStopHooks(top: Scope): boolean {
  return attachedScopes(top).some(
    (scope) => ownsTable(scope) && disposablesOf(scope).some(({ details }) => details?.needsStop),
  );
}

async function stopConcurrently(taken: readonly Batch[], batches: readonly Batch[], report: Report): Promise<void> {
  if (taken.length) await stopOneAtATime(taken, report);
  const byDepth = new Map<number, Batch[]>();
  for (const batch of batches) append(byDepth, batch.scope.depth, batch);
  const stopBatch = ({ scope, disposables }: Batch): Promise<void> => {
    const instances = disposables.filter(isStopDue).reverse();
    return runInHookOrder(scope, instances, true, (instance) => stopInstance(scope, instance, report));
  };
  for (const level of byDepth.values()) await Promise.all(level.map(stopBatch));
}

/** Gives a promise only if there is anything to stop. Failures go to the `dispose()` of `top`. */
export function stopAll(top: Scope, isConcurrent: boolean): Promise<void> | undefined {
  const report: Report = (error) => reportAtDisposal(top, error);
  // Released instances depend on those that remain, so they are stopped first.
  const taken = takenBatches(top);
  // All are listed now, since a `release` may take some out of their scope before their turn.
  const batches = attachedScopes(top)
    .filter(hasStopHooks)
    .map((scope) => ({ scope, disposables: disposalOrder(scope) }));
  if (taken.length + batches.length === 0) return undefined;
  return isConcurrent ? stopConcurrently(taken, batches, report) : stopOneAtATime([...taken, ...batches], report);
}
