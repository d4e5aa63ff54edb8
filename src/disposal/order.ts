import { append } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import { componentsFrom } from '../graph/components.js';
import { declaredEdges, reachable } from '../graph/dependency-graph.js';
import { Disposable, disposablesOf } from '../scope/disposables.js';
import type { Scope } from '../scope/scope.js';

/** Everything that an instance of `binding` may use, whether or not it has read it yet. */
export function possibleDependencies(scope: Scope, binding: Binding): Binding[] {
  if (binding.lifetime === 'singleton' && binding.table.level < scope.depth) return [];
  // A hook may be the first to call a lazy dependency or a factory, and so the first to build what is behind it.
  const deferred = reachable(declaredEdges(binding).filter((edge) => !edge.eager || !binding.wasBuilt));
  const dependencies = [rebind(scope.table, binding), ...deferred];
  binding.forEachEdge(scope.table, (target) => target && dependencies.push(target));
  return dependencies;
}

/**
 * A scope's disposables, dependents first, and otherwise newest first. Late reads that close a cycle are left out of
 * account, which leaves the members of that cycle newest first.
 */
export function disposalOrder(scope: Scope): Disposable[] {
  const newestFirst = disposablesOf(scope);
  // Whatever is needed before a build completes before it, so only a late read can upset this order.
  if (newestFirst.length < 2 || !scope.extras?.readsLate) return newestFirst;
  const oldestFirst = newestFirst.reverse();
  /** What each binding's consumers rely on: its own instances, and the transients made for it. */
  const reliedOn = new Map<Binding, Disposable[]>();
  for (const disposable of oldestFirst) {
    const build = disposable.details?.builtBy;
    const user = build ? (build.lateReader ?? build.cachedConsumer?.binding) : disposable.binding;
    if (user) append(reliedOn, rebind(scope.table, user), disposable);
  }
  const successorsOf = (vertex: Disposable | Binding): (Disposable | Binding)[] => {
    if (vertex instanceof Disposable) return vertex.binding ? [vertex.binding] : [];
    const dependencies = possibleDependencies(scope, vertex);
    return dependencies.length ? [...(reliedOn.get(vertex) ?? []), ...dependencies] : [];
  };
  // A value needs nothing, so it is safe to dispose last.
  const values = oldestFirst.filter((each) => !each.binding);
  return componentsFrom([...values, ...oldestFirst], successorsOf)
    .flat()
    .filter((vertex) => vertex instanceof Disposable)
    .reverse();
}
