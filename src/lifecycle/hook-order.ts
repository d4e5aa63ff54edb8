// The order of `start` hooks, and in reverse of `stop` hooks that run concurrently.
import { append } from '../base/lists.js';
import { after, all, isPending, pendingOf, whenSettled } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { possibleDependencies } from '../disposal/order.js';
import { components } from '../graph/components.js';
import { isOpaque } from '../graph/dependency-graph.js';
import type { Disposable } from '../scope/disposables.js';
import type { Scope } from '../scope/scope.js';

/** One service, or those of one lazy cycle. */
interface Group {
  /** Its instances that have the hook, oldest first. */
  readonly instances: Disposable[];
  readonly dependencies: Set<Group>;
  readonly dependents: Set<Group>;
  /** It takes `container` or is opaque, or depends on something that does, and so may use anything. */
  mayUseAnything: boolean;
}

/** The groups of these instances and of everything between them, dependencies first. */
function groupsOf(scope: Scope, instances: readonly Disposable[]): Group[] {
  const byBinding = new Map<Binding, Disposable[]>();
  for (const instance of instances) append(byBinding, instance.binding as Binding, instance);
  const bindings = [...byBinding.keys()];
  const numbers = new Map(bindings.map((binding, i) => [binding, i]));
  const successors: number[][] = [];
  for (const binding of bindings) {
    const dependencies = possibleDependencies(scope, binding);
    for (const each of dependencies) if (!numbers.has(each)) numbers.set(each, bindings.push(each) - 1);
    successors.push(dependencies.map((each) => numbers.get(each) as number));
  }
  const groupAt: Group[] = [];
  return components(successors).map((members) => {
    const group: Group = { instances: [], dependencies: new Set(), dependents: new Set(), mayUseAnything: false };
    for (const member of members) groupAt[member] = group;
    for (const member of members.sort((a, b) => a - b)) {
      const binding = bindings[member];
      group.instances.push(...(byBinding.get(binding) ?? []));
      group.mayUseAnything ||= isOpaque(binding) || binding.registration.kind === 'container';
      for (const dependency of successors[member].map((number) => groupAt[number])) {
        if (dependency === group) continue;
        group.dependencies.add(dependency);
        dependency.dependents.add(group);
        group.mayUseAnything ||= dependency.mayUseAnything;
      }
    }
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
    let result: unknown = all([...(isReversed ? dependents : dependencies)].map((each) => results.get(each)));
    for (const instance of isReversed ? [...instances].reverse() : instances)
      result = after(result, begin, undefined, instance);
    results.set(group, result);
  }
  return all([...results.values()]);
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
