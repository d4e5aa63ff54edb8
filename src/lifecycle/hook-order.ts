// The order of `start` hooks, and in reverse of `stop` hooks that run concurrently.
import { append } from '../base/lists.js';
import { after, afterAll, isPending, pendingOf, whenSettled } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { possibleDependencies } from '../disposal/order.js';
import { componentsFrom } from '../graph/components.js';
import { isOpaque } from '../graph/dependency-graph.js';
import type { Disposable } from '../scope/disposables.js';
import type { Scope } from '../scope/scope.js';

/** One service, or those of one lazy cycle. */
interface Group {
  /** Its instances that have the hook, oldest first. */
  readonly instances: Disposable[];
  readonly dependencies: Group[];
  readonly dependents: Group[];
  /** It takes `container` or is opaque, or depends on something that does, and so may use anything. */
  mayUseAnything: boolean;
}

/** The groups of these instances and of everything between them, dependencies first. */
function groupsOf(scope: Scope, instances: readonly Disposable[]): Group[] {
  const byBinding = new Map<Binding, Disposable[]>();
  for (const instance of instances) append(byBinding, instance.binding as Binding, instance);
  const dependenciesOf = (binding: Binding): Binding[] => possibleDependencies(scope, binding);
  const groupOf = new Map<Binding, Group>();
  return componentsFrom(byBinding.keys(), dependenciesOf).map((members) => {
    const group: Group = { instances: [], dependencies: [], dependents: [], mayUseAnything: false };
    for (const binding of members) {
      group.instances.push(...(byBinding.get(binding) ?? []));
      group.mayUseAnything ||= isOpaque(binding) || binding.registration.kind === 'container';
      // This group's members aren't in `groupOf` yet, so edges within the group are left out.
      for (const dependency of dependenciesOf(binding).flatMap((each) => groupOf.get(each) ?? [])) {
        group.dependencies.push(dependency);
        dependency.dependents.push(group);
        group.mayUseAnything ||= dependency.mayUseAnything;
      }
    }
    for (const binding of members) groupOf.set(binding, group);
    return group;
  });
}

/** Gives a promise, which must never reject, only if the hook is async. */
type RunHook = (instance: Disposable) => Promise<void> | undefined;

/** Begins each group as soon as those that it waits for have ended. */
function runWave(groups: readonly Group[], isReversed: boolean, runHook: RunHook): unknown {
  const results = new Map<Group, unknown>();
  const begin = (_: unknown, instance: Disposable): unknown => {
    const running = runHook(instance);
    return running && pendingOf(running);
  };
  for (const group of groups) {
    const { dependencies, dependents, instances } = group;
    let result = afterAll((isReversed ? dependents : dependencies).map((each) => results.get(each)));
    for (const instance of isReversed ? [...instances].reverse() : instances)
      result = after(result, begin, undefined, instance);
    results.set(group, result);
  }
  return afterAll([...results.values()]);
}

/**
 * Runs a hook of each of these singletons, which come oldest first: dependencies first, independent ones together, and
 * last those that may use anything. With `isReversed`, the other way round.
 */
export async function runInHookOrder(
  scope: Scope,
  instances: readonly Disposable[],
  isReversed: boolean,
  runHook: RunHook,
): Promise<void> {
  const groups = groupsOf(scope, instances);
  if (isReversed) groups.reverse();
  for (const mayUseAnything of [isReversed, !isReversed]) {
    const wave = groups.filter((group) => group.mayUseAnything === mayUseAnything);
    const result = runWave(wave, isReversed, runHook);
    if (isPending(result)) await whenSettled(result);
  }
}
