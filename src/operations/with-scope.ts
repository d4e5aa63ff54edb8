// `withScope`: runs a function in a new scope, and disposes the scope with the function's outcome.
import { type Callable, checkCount, checkFunction } from '../base/arguments.js';
import type { ContainerError } from '../base/errors.js';
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { DONE, shutDown } from '../lifecycle/shutdown.js';
import { cutOffError, disposeFailed } from '../scope/errors.js';
import type { Scope } from '../scope/scope.js';
import { beginWork, cutOffOf, endWork } from '../scope/work.js';
import { openScope } from './scopes.js';

async function runAndDispose(scope: Scope, parent: Scope, fn: Callable): Promise<unknown> {
  let result: unknown;
  let outcome: Outcome = SUCCEEDED;
  beginWork(parent);
  scope.root.runningScopes.addTask(scope);
  try {
    result = await fn(scope.container);
  } catch (error) {
    outcome = failedWith(error);
  }
  scope.root.runningScopes.removeTask(scope);
  const cutOff = cutOffOf(parent);
  try {
    const closed = shutDown(scope, outcome);
    if (closed !== DONE) await closed;
  } catch (error) {
    const failure = disposeFailed((error as ContainerError).errors, outcome);
    throw cutOff ? cutOffError(failure) : failure;
  } finally {
    endWork(parent);
  }
  if (cutOff) throw outcome.failed ? cutOffError(outcome.error) : cutOff.error;
  if (outcome.failed) throw outcome.error;
  return result;
}

export function withScope(parent: Scope, args: readonly unknown[]): Promise<unknown> {
  try {
    checkCount(args, 0, 2, 'withScope(values?, fn)');
    const fn = checkFunction(args[args.length - 1], 'The last argument');
    const scope = openScope(parent, args.length > 1 ? args[0] : undefined);
    const { context } = parent.root;
    return context ? context.run(scope, () => runAndDispose(scope, parent, fn)) : runAndDispose(scope, parent, fn);
  } catch (error) {
    return Promise.reject(error);
  }
}
