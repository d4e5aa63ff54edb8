import type { ContainerError } from '../base/errors.js';
import type { Key } from '../base/keys.js';
import { trail } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import { ambiguousKey, captive, circular, hintFor, missingKey } from '../bindings/errors.js';
import type { BindingTable } from '../bindings/table.js';
import { components } from './components.js';
import { buildGraph, reachable, type DependencyGraph } from './dependency-graph.js';
import { parameterMismatches } from './parameters.js';
import { ambientWithoutContext, isStrict, replacedDefaults, unusedOverrides } from './strict.js';

/** One thing that `validate()` found. */
export interface Problem {
  readonly code:
    | 'MISSING_KEY'
    | 'CIRCULAR_DEPENDENCY'
    | 'CAPTIVE_DEPENDENCY'
    | 'AMBIGUOUS_KEY'
    | 'PARAMETER_MISMATCH'
    | 'SCOPE_REQUIRED'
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

/** Reports each way from a root's singleton, through transients, to something scoped. */
function captives({ bindings, edges }: DependencyGraph, errors: ContainerError[]): void {
  /** For each binding that is scoped or leads to one through transients, its next step there. */
  const nextStep = new Map<Binding, Binding | undefined>();
  for (const binding of bindings) if (binding.lifetime === 'scoped') nextStep.set(binding, undefined);
  if (nextStep.size === 0) return;
  const consumers = bindings.map((): Binding[] => []);
  for (const binding of bindings) {
    if (binding.lifetime === 'transient')
      for (const to of reachable(edges[binding.number])) consumers[to.number].push(binding);
  }
  for (const binding of nextStep.keys()) {
    for (const consumer of consumers[binding.number]) if (!nextStep.has(consumer)) nextStep.set(consumer, binding);
  }
  for (const binding of bindings) {
    if (binding.lifetime !== 'singleton' || binding.table.level > 0) continue;
    for (const to of new Set(reachable(edges[binding.number]))) {
      if (!nextStep.has(to)) continue;
      const path = [binding, ...trail(nextStep, to)].map(({ key }) => key);
      errors.push(captive(binding.key, path));
    }
  }
}

/** `groups` are the components of the graph's eager edges. */
export function wiringErrors(
  table: BindingTable,
  graph: DependencyGraph,
  groups: readonly number[][],
  hasContext: boolean,
): ContainerError[] {
  const errors: ContainerError[] = [];
  unknownKeys(graph, errors);
  cycles(graph, groups, errors);
  captives(graph, errors);
  parameterMismatches(graph.bindings, errors);
  if (!isStrict(table)) return errors;
  // A parameter that is named after a key is reported already.
  const mismatched = new Set(errors.filter(({ code }) => code === 'PARAMETER_MISMATCH').map(({ key }) => key));
  const defaults = replacedDefaults(graph).filter(({ key }) => !mismatched.has(key));
  return [...errors, ...defaults, ...(hasContext ? [] : ambientWithoutContext(graph)), ...unusedOverrides(table)];
}

export function validate(table: BindingTable, hasContext: boolean): Problem[] {
  const graph = buildGraph(table);
  const asProblems = (errors: ContainerError[], severity: Problem['severity']): Problem[] =>
    errors.map(({ code, key, path, message }) => ({ code, severity, key, path, message }) as Problem);
  return [
    ...asProblems(wiringErrors(table, graph, components(graph.eager), hasContext), 'error'),
    ...asProblems(isStrict(table) ? [] : unusedOverrides(table), 'warning'),
  ];
}
