// Disposes the instances that changes have dropped, while the container lives on.
import { append } from '../base/lists.js';
import type { Outcome } from '../base/public-types.js';
import { type Binding, withDependencies } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import type { BindingTable } from '../bindings/table.js';
import { bindingsOf, type Disposable, disposablesOf, untrack } from '../scope/disposables.js';
import { refresh } from '../scope/refresh.js';
import { DISPOSING, extrasOf, type Scope } from '../scope/scope.js';
import { attachedScopes, closest } from '../scope/tree.js';
import { beginWork, endWork } from '../scope/work.js';
import { createCleanup } from './cleanup.js';
import { disposalOrder } from './order.js';
import { stopInstance } from './run.js';

/** A scope that is closing disposes its own, and a running one must first learn whether to commit. */
function isAtWork(scope: Scope, top: Scope): boolean {
  return closest(scope, (each) => each === top || each.position >= 0 || each.closed) !== top;
}

/** The bindings that work in flight under `top` may still use. */
function bindingsInUse(top: Scope, scopes: readonly Scope[]): Set<Binding> {
  const working = new Map<BindingTable, Binding[]>();
  const note = (scope: Scope, { binding }: { binding: Binding | undefined }): void =>
    binding && append(working, scope.table, binding);
  for (const build of top.root.asyncBuilds.list()) note(build.scope, build);
  for (const { scope, disposables } of top.extras?.cleanups ?? []) for (const each of disposables) note(scope, each);
  for (const scope of scopes) if (isAtWork(scope, top)) for (const each of disposablesOf(scope)) note(scope, each);
  return new Set([...working].flatMap(([table, bindings]) => [...withDependencies(table, bindings)]));
}

function isDropped(scope: Scope, disposable: Disposable): boolean {
  const isInvalid = (binding: Binding): boolean => rebind(scope.table, binding).isInvalid;
  return bindingsOf(disposable).some(isInvalid) || !!disposable.details?.build?.cachedConsumer?.failure;
}

/** Takes the dropped instances out of `top` and its scopes, in the order to dispose them, but for those still in use. */
function takeDropped(top: Scope): [Scope, Disposable[]][] {
  const scopes = attachedScopes(top);
  [...scopes].reverse().forEach(refresh);
  const inUse = bindingsInUse(top, scopes);
  return scopes.flatMap((scope): [Scope, Disposable[]][] => {
    if (isAtWork(scope, top)) return [];
    const dropped = disposalOrder(scope).filter(
      (disposable) => isDropped(scope, disposable) && !bindingsOf(disposable).some((binding) => inUse.has(binding)),
    );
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

/** Stops, then disposes, what has been dropped in `top` and below it. Gives the failures. */
export function disposeDropped(top: Scope, outcome: Outcome): Promise<unknown[]> {
  const errors: unknown[] = [];
  const report = (error: unknown): void => void errors.push(error);
  const run = async (): Promise<unknown[]> => {
    refresh(top);
    const batches = top.state >= DISPOSING ? [] : takeDropped(top);
    const cleanups = batches.map(([scope, disposables]) => createCleanup(scope, disposables, outcome, report));
    for (const { scope } of cleanups) blockLaterReleases(scope, done);
    for (const { disposables } of cleanups) {
      for (const disposable of disposables) if (disposable.details?.needsStop) await stopInstance(disposable, report);
    }
    for (const cleanup of cleanups) await cleanup.run();
    endWork(top);
    return errors;
  };
  beginWork(top);
  const earlier = top.extras?.releases;
  const done: Promise<unknown[]> = (earlier?.size ? Promise.all(earlier) : Promise.resolve()).then(run);
  blockLaterReleases(top, done);
  return done;
}
