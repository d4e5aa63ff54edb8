// The first half of `start()`: builds each singleton as soon as what it needs has settled, so builds never nest.
import { after, afterAll, isPending, whenSettled } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { components } from '../graph/components.js';
import type { DependencyGraph } from '../graph/dependency-graph.js';
import { inRegistrationOrder, prerequisites, wavesOf } from '../graph/schedule.js';
import { resolveBinding } from '../resolution/interpreter.js';
import type { ReadFrame } from '../scope/frame.js';
import { ancestorAt } from '../scope/tree.js';
import type { Startup } from './startup.js';

/** Builds the binding with this number. The first argument is the ignored result of what it waited for. */
type Begin = (ready: unknown, at: number) => unknown;

const ignore = (): void => {};

/** Begins each binding of a wave as soon as those that it waits for have settled. */
function launch(wave: number[], groups: number[][], needs: DependencyGraph['eager'], begin: Begin): unknown {
  const place = needs.map(() => -1);
  wave.forEach((at, i) => (place[at] = i));
  const results = needs.map((): unknown => undefined);
  const resultOf = (at: number): unknown => results[at];
  for (const group of groups) {
    const first = group[0];
    if (group.length === 1) {
      if (place[first] >= 0) results[first] = afterAll(needs[first].map(resultOf), begin, first);
      continue;
    }
    // The bindings of a lazy cycle begin together, in build order.
    const members = group.filter((at) => place[at] >= 0).sort((a, b) => place[a] - place[b]);
    const beginAll = (ready: unknown): unknown => afterAll(members.map((at) => begin(ready, at)));
    const result = afterAll(members.flatMap((at) => needs[at]).map(resultOf), beginAll);
    for (const at of members) results[at] = result;
  }
  return afterAll(results);
}

/** `order` is the components of the graph's eager edges. Failures go to `startup`. */
export async function buildSingletons(
  startup: Startup,
  read: ReadFrame,
  graph: DependencyGraph,
  order: number[][],
): Promise<void> {
  const noteFailure = (error: unknown, { key }: Binding): void => startup.noteFailure(error, key);
  const begin: Begin = (_, at) => {
    const binding = graph.bindings[at];
    if (binding.lifetime !== 'singleton' || !startup.canContinue() || binding.isCached) return undefined;
    // A change made while others were starting may have removed it.
    if (binding.isInvalid && !ancestorAt(startup.scope, binding.table.level).table.bindingFor(binding.key))
      return undefined;
    try {
      return after(resolveBinding(binding, read), ignore, noteFailure, binding);
    } catch (error) {
      return noteFailure(error, binding);
    }
  };
  const needs = prerequisites(graph);
  const groups = needs === graph.eager ? order : components(needs);
  const [known, calling, opaque] = wavesOf(graph, order);
  const settled = (result: unknown): unknown => isPending(result) && whenSettled(result);
  for (const wave of [known, calling]) if (wave.length) await settled(launch(wave, groups, needs, begin));
  if (opaque.length) for (const at of inRegistrationOrder(graph, opaque)) await settled(begin(undefined, at));
  if (startup.failures.size === 0) return;
  // A rollback must meet everything that was built. The loop also meets builds that those in flight begin.
  for (const build of startup.builds) await settled(build.pending);
}
