// Disposes the instances that changes have dropped, while the container lives on.
import { append, NONE } from '../base/lists.js';
import { failedWith } from '../base/outcome.js';
import type { Outcome } from '../base/public-types.js';
import { waitAtMost } from '../base/timers.js';
import { withDependencies, type Binding } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import { bindingsOf, disposablesOf, untrack, type Disposable } from '../scope/disposables.js';
import { releasedByAncestor } from '../scope/errors.js';
import { refresh } from '../scope/refresh.js';
import { DISPOSING, extrasOf, type Scope } from '../scope/scope.js';
import { allWithin, attachedScopes } from '../scope/tree.js';
import { beginWork, endWork, startHooksWithin, waitUntil } from '../scope/work.js';
import { createCleanup } from './cleanup.js';
import { disposalOrder } from './order.js';
import { stopOneAtATime, type Report } from './run.js';

/** The attached scopes below `top` that are running or closing, or are nested in one that is. `scopes` come parents first. */
function scopesAtWork(top: Scope, scopes: readonly Scope[]): Set<Scope> {
  const atWork = new Set<Scope>();
  for (const scope of scopes) {
    if (scope !== top && (scope.position >= 0 || scope.closed || atWork.has(scope.parent as Scope))) atWork.add(scope);
  }
  return atWork;
}

/** For `top` and each scope below it, the bindings that work in or below that scope may still use. */
function bindingsInUse(top: Scope, atWork: Iterable<Scope>): Map<Scope, Set<Binding>> {
  const working = new Map<Scope, Binding[]>();
  const note = (scope: Scope, binding: Binding | undefined): void => binding && append(working, scope, binding);
  // This call is one piece of work itself.
  for (const build of top.workCount > 1 ? allWithin(top, top.root.asyncBuilds.list()) : NONE) {
    note(build.scope, build.binding);
  }
  for (const { scope, disposable } of startHooksWithin(top)) note(scope, disposable.binding);
  for (const { scope, disposables } of top.extras?.cleanups ?? NONE) {
    for (const each of disposables) {
      // A discarded instance shares its binding with the next one to be built, but uses only its dependencies.
      if (each.details?.isDiscarded) each.binding?.forEachEdge(scope.table, (target) => note(scope, target));
      else note(scope, each.binding);
    }
  }
  for (const scope of atWork) for (const each of disposablesOf(scope)) note(scope, each.binding);
  const inUse = new Map<Scope, Set<Binding>>();
  for (const [from, bindings] of working) {
    const used = withDependencies(from.table, bindings);
    for (let scope: Scope | undefined = from; scope && scope !== top.parent; scope = scope.parent) {
      const set = inUse.get(scope) ?? new Set();
      for (const binding of used) set.add(binding);
      inUse.set(scope, set);
    }
  }
  return inUse;
}

function isDropped(scope: Scope, disposable: Disposable): boolean {
  const isInvalid = (binding: Binding): boolean => rebind(scope.table, binding).isInvalid;
  return bindingsOf(disposable).some(isInvalid) || !!disposable.details?.builtBy?.cachedConsumer?.failure;
}

/** Takes the dropped instances out of `top` and its scopes, in the order to dispose them, but for those still in use. */
function takeDropped(top: Scope): [Scope, Disposable[]][] {
  const scopes = attachedScopes(top);
  const parentsFirst = [...scopes].reverse();
  parentsFirst.forEach(refresh);
  const atWork = scopesAtWork(top, parentsFirst);
  const inUse = bindingsInUse(top, atWork);
  return scopes.flatMap((scope): [Scope, Disposable[]][] => {
    // A scope that is closing disposes its own, and a running one must first learn whether to commit.
    if (atWork.has(scope)) return [];
    const isInUse = (binding: Binding): boolean => !!inUse.get(scope)?.has(binding);
    const dropped = disposalOrder(scope).filter((each) => isDropped(scope, each) && !bindingsOf(each).some(isInUse));
    untrack(scope, new Set(dropped));
    return dropped.length ? [[scope, dropped]] : [];
  });
}

/** Makes later `release()` calls on a scope and its ancestors wait, or one could dispose what a running disposer uses. */
function blockLaterReleases(from: Scope, done: Promise<unknown>): void {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const releases = (extrasOf(scope).releases ??= new Set());
    if (releases.has(done)) return;
    releases.add(done);
    void done.then(() => releases.delete(done));
  }
}

/** Resolves when the earlier `release()` calls on and below `top` have ended, or when the time is up. */
function earlierReleases(top: Scope, timeLimit: number): Promise<unknown> {
  const earlier = top.extras?.releases;
  return earlier?.size ? waitAtMost(timeLimit, earlier) : Promise.resolve();
}

/** Stops, then disposes, what has been dropped in `top` and below it. Each hook gets `timeLimit`. */
export function disposeDropped(top: Scope, outcome: Outcome, report: Report, timeLimit = Infinity): Promise<void> {
  // A scope below is still open, so its work isn't finished and must not be committed.
  const outcomeIn = (scope: Scope): Outcome =>
    scope === top || outcome.failed ? outcome : failedWith(releasedByAncestor());
  const run = async (): Promise<void> => {
    refresh(top);
    const batches = top.state >= DISPOSING ? [] : takeDropped(top);
    const cleanups = batches.map(([scope, batch]) => createCleanup(scope, batch, outcomeIn(scope), report, timeLimit));
    for (const { scope } of cleanups) blockLaterReleases(scope, done);
    await stopOneAtATime(cleanups, report, timeLimit);
    for (const cleanup of cleanups) await cleanup.run();
    endWork(top);
  };
  beginWork(top);
  const done: Promise<void> = earlierReleases(top, timeLimit).then(run);
  blockLaterReleases(top, done);
  return done;
}

/** Resolves when the work that may be keeping dropped instances open has ended. Gives nothing if there is none. */
export function whenPresentWorkEnds(top: Scope): Promise<unknown> | undefined {
  const scopes = attachedScopes(top).filter((scope) => scope !== top && (scope.position >= 0 || scope.closed));
  const tasks = [...scopes, ...allWithin(top, top.root.asyncBuilds.list()), ...startHooksWithin(top)];
  const cleanups = [...(top.extras?.cleanups ?? [])];
  if (tasks.length + cleanups.length === 0) return undefined;
  const haveEnded = (): boolean =>
    tasks.every(({ position }) => position < 0) && !cleanups.some((cleanup) => top.extras?.cleanups?.has(cleanup));
  return waitUntil(top, haveEnded).then(() => Promise.allSettled(scopes.map(({ closed }) => closed)));
}
