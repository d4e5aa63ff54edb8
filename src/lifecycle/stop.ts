// Step 1 of a shutdown: the `stop` hooks of a scope and of the scopes below it, children first.
import { append } from '../base/lists.js';
import { disposalOrder } from '../disposal/order.js';
import { isStopDue, stopInstance } from '../disposal/run.js';
import { disposablesOf } from '../scope/disposables.js';
import { ownsTable, reportAtDisposal, type Scope } from '../scope/scope.js';
import { attachedScopes } from '../scope/tree.js';
import { runInHookOrder } from './hook-order.js';

/** Only singletons have `stop` hooks, and only a scope with its own table has singletons. */
export function hasStopHooks(scope: Scope): boolean {
  return ownsTable(scope) && disposablesOf(scope).some(isStopDue);
}

export function scopesToStop(top: Scope): Scope[] {
  return attachedScopes(top).filter(hasStopHooks);
}

async function stopOneAtATime(scopes: readonly Scope[], report: (error: unknown) => void): Promise<void> {
  for (const scope of scopes) {
    for (const disposable of disposalOrder(scope)) {
      const stopping = stopInstance(scope, disposable, report);
      if (stopping) await stopping;
    }
  }
}

async function stopConcurrently(scopes: readonly Scope[], report: (error: unknown) => void): Promise<void> {
  const byDepth = new Map<number, Scope[]>();
  for (const scope of scopes) append(byDepth, scope.depth, scope);
  const stopScope = (scope: Scope): Promise<void> => {
    const instances = disposablesOf(scope).filter(isStopDue).reverse();
    return runInHookOrder(scope, instances, true, (instance) => stopInstance(scope, instance, report));
  };
  for (const level of byDepth.values()) await Promise.all(level.map(stopScope));
}

/** Gives a promise only if there is anything to stop. Failures go to the `dispose()` of `top`. */
export function stopAll(top: Scope, isConcurrent: boolean): Promise<void> | undefined {
  const scopes = scopesToStop(top);
  if (scopes.length === 0) return undefined;
  return (isConcurrent ? stopConcurrently : stopOneAtATime)(scopes, (error) => reportAtDisposal(top, error));
}
