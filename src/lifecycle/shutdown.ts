// The three steps of `dispose`: stop taking work in, wait for running work, then dispose.
import { ContainerError } from '../base/errors.js';
import type { Outcome } from '../base/public-types.js';
import { disposalOrder } from '../disposal/order.js';
import { DisposalRun } from '../disposal/run.js';
import { untrackAll } from '../scope/disposables.js';
import { disposeFailed } from '../scope/errors.js';
import { enterState, refresh } from '../scope/refresh.js';
import { isAnythingRunning } from '../scope/running.js';
import { DISPOSED, DISPOSING, DRAINING, ownsTable, reportAtDisposal, type Scope } from '../scope/scope.js';
import { allWithin, attachedChildren, attachToParent, detachIfEmpty, hasAttachedChildren } from '../scope/tree.js';
import { cutOffOf, startHooksWithin, waitUntil } from '../scope/work.js';
import { giveUpOnRemainingHooks } from './cut-off.js';
import { hasStopHooks, hasUncalledStopHooks, stopAll } from './stop.js';

/** The result of every disposal that ends at once and well. */
export const DONE = /* @__PURE__ */ Promise.resolve();
/** Stands in `closed` while a disposal runs its first synchronous stretch, and so has no promise yet. */
const BEGUN = /* @__PURE__ */ Promise.resolve();

/** Disposes a scope, unless that has begun. Either way it gives the result. */
export function shutDown(scope: Scope, outcome: Outcome, isConcurrent = false): Promise<void> {
  if (scope.closed) return resultOf(scope);
  refresh(scope);
  scope.closed = BEGUN;
  const own = cutOffOf(scope.parent) ?? outcome;
  const isIdle = scope.workCount === 0 && !hasAttachedChildren(scope) && !isAnythingRunning() && !hasStopHooks(scope);
  return (scope.closed = isIdle ? disposeOwn(scope, own) : stopAndDispose(scope, own, isConcurrent));
}

function resultOf(scope: Scope): Promise<void> {
  return scope.closed === BEGUN ? DONE.then(() => scope.closed) : (scope.closed as Promise<void>);
}

/** Ends the `start()` calls under way in a scope, and gives a promise if one has a hook running. */
function interruptStartups(top: Scope): Promise<unknown> | undefined {
  const startups = allWithin(top, top.root.startups);
  if (startups.length === 0) return undefined;
  for (const startup of startups) startup.interrupt();
  const hooks = startHooksWithin(top);
  return hooks.length ? Promise.all(hooks.map(({ done }) => done)) : undefined;
}

async function stopAndDispose(scope: Scope, given: Outcome, isConcurrent: boolean): Promise<void> {
  attachToParent(scope);
  // A service that is still starting must be stopped before those that it depends on.
  const starting = interruptStartups(scope);
  if (starting) await starting;
  const stopping = stopAll(scope, isConcurrent);
  if (stopping) await stopping;

  enterState(scope, DRAINING);
  // Even with nothing to wait for, this lets a provider that called `dispose` return first.
  do {
    await waitUntil(scope, () => scope.workCount === 0 || cutOffOf(scope));
    // For singletons that were still being built.
    const stoppingLate = stopAll(scope, isConcurrent);
    if (stoppingLate) await stoppingLate;
  } while (!cutOffOf(scope) && (scope.workCount > 0 || hasUncalledStopHooks(scope)));

  // An ancestor's deadline has cut off work that this scope was waiting for, so it must not commit.
  const outcome = (!given.failed && scope.workCount > 0 && cutOffOf(scope.parent)) || given;
  if (outcome !== given) reportAtDisposal(scope, outcome.error);
  enterState(scope, DISPOSING);
  // What `release` or a failed build has taken depends on what is left, so it goes first, even after a deadline.
  for (const cleanup of [...(scope.extras?.cleanups ?? [])]) await cleanup.run();
  return disposeWithChildren(scope, outcome);
}

/** Disposes a child whose hooks and work the parent has seen to. One that is already closing reports to whoever closed it. */
function disposeChild(child: Scope, parent: Scope, outcome: Outcome): Promise<void> {
  if (child.closed) return resultOf(child).catch(() => {});
  child.closed = BEGUN;
  // Disposing a scope's fork goes through its hidden ancestors, and their deadline is its own.
  const own = (child.extras?.ownsParent ? undefined : cutOffOf(parent)) ?? outcome;
  // Waiting a turn before each level keeps the stack shallow, however deeply scopes nest.
  child.closed = hasAttachedChildren(child) ? DONE.then(() => disposeWithChildren(child, own)) : disposeOwn(child, own);
  return child.closed.catch((error: ContainerError) => error.errors.forEach((each) => reportAtDisposal(parent, each)));
}

async function disposeWithChildren(scope: Scope, outcome: Outcome): Promise<void> {
  const children = attachedChildren(scope);
  children.forEach(refresh);
  if (children.length > 0) await Promise.all(children.map((child) => disposeChild(child, scope, outcome)));
  return disposeOwn(scope, outcome);
}

function disposeOwn(scope: Scope, outcome: Outcome): Promise<void> {
  enterState(scope, DISPOSING);
  if (!scope.disposables) return close(scope, outcome);
  const disposing = new DisposalRun(scope, disposalOrder(scope), outcome).run();
  return disposing ? disposing.then(() => close(scope, outcome)) : close(scope, outcome);
}

/** A disposer that overruns is reported both by its own scope and to the shutdown that set the limit. */
function withoutRepeatedTimeouts(errors: readonly unknown[]): unknown[] {
  const isTimeout = (error: unknown): boolean => error instanceof ContainerError && error.code === 'TIMEOUT';
  return errors.filter((error, i) => !isTimeout(error) || errors.indexOf(error) === i);
}

function close(scope: Scope, outcome: Outcome): Promise<void> {
  const { extras } = scope;
  if (extras && (extras.cutOff || extras.disposerTimeLimit !== Infinity)) giveUpOnRemainingHooks(scope);
  enterState(scope, DISPOSED);
  // A build that shutdown stopped waiting for may still hand back what has been disposed.
  if (scope.workCount === 0) untrackAll(scope);
  if (ownsTable(scope)) scope.table.registry.borrowed.unmarkAll();
  detachIfEmpty(scope);
  return extras?.errorsToReport
    ? Promise.reject(disposeFailed(withoutRepeatedTimeouts(extras.errorsToReport), outcome))
    : DONE;
}
