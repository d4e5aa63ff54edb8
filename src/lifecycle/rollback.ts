// Undoes a failed `start()`: gives up on what is still running, stops what it started, and disposes what it built.
import type { ContainerError } from '../base/errors.js';
import { failedWith } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { startTimer, waitAtMost } from '../base/timers.js';
import type { Binding } from '../bindings/binding.js';
import { findStale, invalidate } from '../bindings/invalidate.js';
import { disposeDropped, whenPresentWorkEnds } from '../disposal/dropped.js';
import { disposalOrder } from '../disposal/order.js';
import { stopOneAtATime, type Report } from '../disposal/run.js';
import { abandonBuild } from '../resolution/commit.js';
import { disposablesOf, registrationOfDisposable, type Disposable } from '../scope/disposables.js';
import { timedOut } from '../scope/errors.js';
import { BuildFrame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { ownsTable, reportAtDisposal, type Scope } from '../scope/scope.js';
import { allWithin, attachedScopes, isWithin } from '../scope/tree.js';
import { cutOffOf, startHooksWithin, waitUntil, wakeWaits } from '../scope/work.js';
import { GRACE_PERIOD, type Startup } from './startup.js';
import { takenBatches } from './stop.js';

function unfinishedBuilds({ builds, joinedBuilds }: Startup): BuildFrame[] {
  // One that has failed is only waiting for its disposer.
  return [...new Set([...builds, ...joinedBuilds])].filter((build) => build.position >= 0 && !build.failure);
}

/** A `TIMEOUT` error for each build and hook that is running. `when` is as for `stopWaiting`. */
export function stillRunning(startup: Startup, when: string): Map<object, ContainerError> {
  const errors = new Map<object, ContainerError>();
  for (const build of unfinishedBuilds(startup)) {
    // One that waits for another of this start's builds isn't what is stuck.
    if (build.dependencies || build.startup !== startup) errors.set(build, timedOut('build', pathOf(build), when));
  }
  for (const call of startup.hookCalls) {
    if (call.position >= 0) errors.set(call, timedOut('start', [registrationOfDisposable(call.disposable).key], when));
  }
  return errors;
}

/** A parent's singleton may be on its way to other scopes, which must still get it. */
function mayAbandon(startup: Startup, build: BuildFrame): boolean {
  if (isWithin(build.scope, startup.scope)) return true;
  for (let at: BuildFrame['parent'] = build; at?.startup === startup; at = at.parent) {
    if (at instanceof BuildFrame && at.waiters?.some((waiter) => waiter.startup !== startup)) return false;
  }
  return build.startup === startup && build.scope.root === startup.scope.root;
}

export function giveUp(startup: Startup, when: string): void {
  const errors = stillRunning(startup, when);
  startup.noteTimeouts(errors.values(), when);
  const [[cause]] = startup.allErrors();
  startup.abortWith(cause);
  for (const call of startup.hookCalls) call.giveUp(errors.get(call));
  // Dependencies are in flight for their consumers, so the innermost come last, and their transients go first.
  const abandoned = unfinishedBuilds(startup).filter((build) => mayAbandon(startup, build));
  for (const build of abandoned.reverse()) abandonBuild(build, errors.get(build) ?? cause);
}

/** Requests that a started server took in may be using what is about to be disposed. */
async function waitForRunningScopes(scope: Scope): Promise<void> {
  let isTimeUp = false;
  // The start itself is one piece of work.
  const isDone = (): unknown => isTimeUp || scope.workCount <= 1 || cutOffOf(scope);
  if (isDone()) return;
  const cancelTimer = startTimer(GRACE_PERIOD, () => {
    isTimeUp = true;
    wakeWaits(scope);
  });
  await waitUntil(scope, isDone);
  cancelTimer();
}

/** Disposes, as each piece of work that was using them ends, the instances that the rollback had to leave open. */
async function disposeWhenUnused(scope: Scope, outcome: Outcome): Promise<void> {
  const isLeft = ({ binding }: Disposable): unknown => binding?.isRolledBack;
  while (!scope.closed && attachedScopes(scope).flatMap(disposablesOf).some(isLeft)) {
    const ended = whenPresentWorkEnds(scope);
    await ended;
    await disposeDropped(scope, outcome, (error) => reportAtDisposal(scope, error));
    if (!ended) return;
  }
}

/** Marks `seeds`, and all that was built from them in `top` and its scopes, so that no `start` hook begins on those. */
function markRolledBack(top: Scope, seeds: Binding[]): void {
  let affected = new Set(seeds);
  // A scope that is starting may have nothing to dispose yet, and so not be attached.
  const starting = allWithin(top, top.root.startups).map(({ scope }) => scope);
  for (const { table } of [...attachedScopes(top).reverse(), ...starting].filter(ownsTable))
    affected = findStale(table, table.own, new Map(), [...affected]);
  for (const binding of affected) binding.isRolledBack = true;
}

/** What an earlier change dropped is in no table, but may have been built from the same singletons. */
function isRolledBack({ binding }: Disposable): unknown {
  return binding?.isRolledBack || binding?.isInvalid;
}

/** Stops the instances of `seeds` and of all that was built from them, in child scopes first. */
async function stopDependents(top: Scope, seeds: Binding[], report: Report, timeLimit: number): Promise<void> {
  markRolledBack(top, seeds);
  // A child's service that is still starting must be stopped before those that it depends on.
  const starting = startHooksWithin(top).flatMap(({ done, disposable }) => (isRolledBack(disposable) ? done : []));
  if (starting.length) {
    await waitAtMost(GRACE_PERIOD, starting);
    markRolledBack(top, seeds);
  }
  const batches = attachedScopes(top)
    .filter(ownsTable)
    .map((scope) => ({ scope, disposables: disposalOrder(scope).filter(isRolledBack) }));
  await stopOneAtATime([...takenBatches(top), ...batches], report, timeLimit);
}

/** Failures of `stop` hooks and disposers go to `errors`, or to `dispose()` once `start()` has ended. */
export async function rollBack(startup: Startup, cause: unknown, errors: unknown[]): Promise<void> {
  const { builds, scope, hookTimeLimit, cleanups, hooked } = startup;
  const report: Report = (error) => (startup.isCutOff ? reportAtDisposal(scope, error) : void errors.push(error));
  if (cleanups.length) await Promise.all(cleanups);
  // One that was given up on counts, so that the next start doesn't share a binding with its late instance.
  const isBuilt = (build: BuildFrame): boolean => !build.failure || build.isDropped;
  const built = builds.filter(
    (build) => build.scope === scope && build.binding.lifetime === 'singleton' && isBuilt(build),
  );
  // A service that has been stopped can't be started again, so it goes too, even if it was built earlier.
  const seeds = [...built, ...hooked].map(({ binding }) => binding as Binding);
  await stopDependents(scope, seeds, report, hookTimeLimit);
  if (hooked.length) await waitForRunningScopes(scope);
  if (ownsTable(scope)) invalidate(scope.table, seeds);
  await disposeDropped(scope, failedWith(cause), report, hookTimeLimit);
  void disposeWhenUnused(scope, failedWith(cause));
}
