import type { ContainerError } from '../base/errors.js';
import { type Key, nameOf } from '../base/keys.js';
import { ambiguousKey, captive, circular, hintFor, missingKey } from '../bindings/errors.js';
import { knownNames, registrationOf } from '../bindings/lookup.js';
import type { Binding } from '../bindings/binding.js';
import type { BindingTable } from '../bindings/table.js';
import { didYouMean } from '../base/nearest.js';
import { quote } from '../base/messages.js';
import { components } from './components.js';
import { parameterMismatches } from './parameters.js';
import { reachable, type DependencyGraph, buildGraph } from './dependency-graph.js';

/** One thing that `validate()` found. */
export interface Problem {
  readonly code:
    | 'MISSING_KEY'
    | 'CIRCULAR_DEPENDENCY'
    | 'CAPTIVE_DEPENDENCY'
    | 'AMBIGUOUS_KEY'
    | 'PARAMETER_MISMATCH'
    | 'UNUSED_OVERRIDE';
  /** An error fails `start()`; a warning doesn't. */
  readonly severity: 'error' | 'warning';
  /** The name of the key at fault. */
  readonly key: string;
  /** The names that lead there, outermost first, ending with `key`. */
  readonly path: readonly string[];
  /** What is wrong, and what to do. */
  readonly message: string;
}

/** Each hint compares every name, so past this many a broken graph would take quadratic time. */
const MOST_HINTS = 50;

function unknownKeys({ bindings, edges }: DependencyGraph, errors: ContainerError[]): void {
  bindings.forEach((binding, i) => {
    let reported: Set<Key> | undefined;
    for (const { key, to, optional } of edges[i]) {
      if ((to ? to.registration.kind !== 'ambiguous' : optional) || reported?.has(key)) continue;
      (reported ??= new Set()).add(key);
      const path = [binding.key, key];
      errors.push(
        to ? ambiguousKey(path) : missingKey(path, errors.length < MOST_HINTS ? hintFor(binding.table, key) : ''),
      );
    }
  });
}

/** From `from` to the end, by each one's next step. */
function trail<T>(steps: ReadonlyMap<T, T | undefined>, from: T): T[] {
  const all = [];
  for (let at: T | undefined = from; at !== undefined; at = steps.get(at)) all.push(at);
  return all;
}

/** The shortest way from `start` back to it, through `members`. */
function cycleThrough({ eager }: DependencyGraph, start: number, members: ReadonlySet<number>): number[] {
  const cameFrom = new Map<number, number | undefined>([[start, undefined]]);
  for (const at of cameFrom.keys()) {
    for (const next of eager[at]) {
      if (next === start) return [...trail(cameFrom, at).reverse(), start];
      if (members.has(next) && !cameFrom.has(next)) cameFrom.set(next, at);
    }
  }
  return [];
}

/** Enough cycles that every service on one is named. */
function cycles(graph: DependencyGraph, groups: readonly number[][], errors: ContainerError[]): void {
  for (const group of groups) {
    if (group.length === 1 && !graph.eager[group[0]].includes(group[0])) continue;
    const members = new Set(group);
    const unnamed = new Set(group);
    for (const start of unnamed) {
      const cycle = cycleThrough(graph, start, members);
      for (const member of cycle) unnamed.delete(member);
      errors.push(circular(cycle.map((member) => graph.bindings[member].key)));
    }
  }
}

function captives({ bindings, edges }: DependencyGraph, errors: ContainerError[]): void {
  /** For each binding that is scoped or leads to one through transients, its next step there. */
  const towardsScoped = new Map<Binding, Binding | undefined>();
  for (const binding of bindings) if (binding.lifetime === 'scoped') towardsScoped.set(binding, undefined);
  if (towardsScoped.size === 0) return;
  const consumers = bindings.map((): Binding[] => []);
  for (const binding of bindings) {
    if (binding.lifetime === 'transient')
      for (const to of reachable(edges[binding.number])) consumers[to.number].push(binding);
  }
  for (const binding of towardsScoped.keys()) {
    for (const consumer of consumers[binding.number])
      if (!towardsScoped.has(consumer)) towardsScoped.set(consumer, binding);
  }
  for (const binding of bindings) {
    if (binding.lifetime !== 'singleton' || binding.table.level > 0) continue;
    for (const to of new Set(reachable(edges[binding.number]).filter((each) => towardsScoped.has(each)))) {
      errors.push(
        captive(
          binding.key,
          [binding, ...trail(towardsScoped, to)].map((each) => each.key),
        ),
      );
    }
  }
}

/** `groups` are the components of the graph's eager edges. */
export function wiringErrors(graph: DependencyGraph, groups: readonly number[][]): ContainerError[] {
  const errors: ContainerError[] = [];
  unknownKeys(graph, errors);
  cycles(graph, groups, errors);
  captives(graph, errors);
  parameterMismatches(graph.bindings, errors);
  return errors;
}

export function validate(table: BindingTable): Problem[] {
  const graph = buildGraph(table);
  const problems = wiringErrors(graph, components(graph.eager)).map(
    ({ code, key, path, message }) => ({ code, severity: 'error', key, path, message }) as Problem,
  );
  for (let layer: BindingTable | undefined = table; layer; layer = layer.parent) {
    for (const key of layer.registry.overrides?.keys() ?? []) {
      if (registrationOf(layer, key)) continue;
      const hint = didYouMean(key, knownNames(table));
      const message = `${quote(key)} is overridden, but nothing registers it. ${hint}Correct the key, or restore it.`;
      problems.push({ code: 'UNUSED_OVERRIDE', severity: 'warning', key: nameOf(key), path: [nameOf(key)], message });
    }
  }
  return problems;
}
