import type { ContainerError } from '../errors.js';
import { type Key, nameOf } from '../keys.js';
import { ambiguousKey, captive, circular, hintFor, missingKey } from '../link/faults.js';
import { knownNames, registrationOf } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';
import { didYouMean } from '../nearest.js';
import { quote } from '../wording.js';
import { components } from './components.js';
import { parameterMismatches } from './parameters.js';
import { eagerTargets, type Survey, survey, targets } from './survey.js';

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

function unknownKeys(graph: Survey, errors: ContainerError[]): void {
  for (const [node, edges] of graph) {
    let reported: Set<Key> | undefined;
    for (const { key, to, optional } of edges) {
      if ((to ? to.recipe.kind !== 'ambiguous' : optional) || reported?.has(key)) continue;
      (reported ??= new Set()).add(key);
      const path = [node.key, key];
      errors.push(
        to ? ambiguousKey(path) : missingKey(path, errors.length < MOST_HINTS ? hintFor(node.table, key) : ''),
      );
    }
  }
}

/** The shortest way from `start` back to it, if there is one among `members`. */
function cycleThrough(graph: Survey, start: Node, members: ReadonlySet<Node>): Node[] | undefined {
  const cameFrom = new Map<Node, Node | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    for (const next of eagerTargets(graph, node)) {
      if (next === start) return [...trail(cameFrom, node).reverse(), start];
      if (members.has(next) && !cameFrom.has(next)) cameFrom.set(next, node);
    }
  }
  return undefined;
}

function trail(steps: ReadonlyMap<Node, Node | undefined>, from: Node): Node[] {
  const nodes = [];
  for (let node: Node | undefined = from; node; node = steps.get(node)) nodes.push(node);
  return nodes;
}

/** Enough cycles that every service on one is named. */
function cycles(graph: Survey, groups: readonly Node[][], errors: ContainerError[]): void {
  for (const group of groups) {
    const [first] = group;
    if (group.length === 1 && !graph.get(first)?.some((edge) => edge.eager && edge.to === first)) continue;
    const members = new Set(group);
    const unnamed = new Set(group);
    for (const start of unnamed) {
      const cycle = cycleThrough(graph, start, members) as Node[];
      for (const node of cycle) unnamed.delete(node);
      errors.push(circular(cycle.map((node) => node.key)));
    }
  }
}

function captives(graph: Survey, errors: ContainerError[]): void {
  /** For each node that is scoped or leads to one through transients, its next step there. */
  const towardsScoped = new Map<Node, Node | undefined>();
  for (const node of graph.keys()) if (node.lifetime === 'scoped') towardsScoped.set(node, undefined);
  if (towardsScoped.size === 0) return;
  const kept = (node: Node): Node[] => targets(graph.get(node), (edge) => edge.kind !== 'ambient');
  const consumers = new Map<Node, Node[]>();
  for (const node of graph.keys()) {
    if (node.lifetime !== 'transient') continue;
    for (const to of kept(node)) (consumers.get(to) ?? consumers.set(to, []).get(to))?.push(node);
  }
  for (const node of towardsScoped.keys()) {
    for (const consumer of consumers.get(node) ?? [])
      if (!towardsScoped.has(consumer)) towardsScoped.set(consumer, node);
  }
  for (const node of graph.keys()) {
    if (node.lifetime !== 'singleton' || node.table.level > 0) continue;
    for (const to of new Set(kept(node))) {
      if (towardsScoped.has(to))
        errors.push(
          captive(
            node.key,
            [node, ...trail(towardsScoped, to)].map((it) => it.key),
          ),
        );
    }
  }
}

/** The graph's nodes, each after what it needs before it is built; those of a cycle stand together. */
export function buildOrder(graph: Survey): Node[][] {
  return components(graph.keys(), (node) => eagerTargets(graph, node));
}

export function wiringErrors(graph: Survey, order: readonly Node[][]): ContainerError[] {
  const errors: ContainerError[] = [];
  unknownKeys(graph, errors);
  cycles(graph, order, errors);
  captives(graph, errors);
  parameterMismatches(graph, errors);
  return errors;
}

export function validate(table: Table): Problem[] {
  const graph = survey(table);
  const problems = wiringErrors(graph, buildOrder(graph)).map(
    ({ code, key, path, message }) => ({ code, severity: 'error', key, path, message }) as Problem,
  );
  for (let layer: Table | undefined = table; layer; layer = layer.parent) {
    for (const key of layer.registry.overrides?.keys() ?? []) {
      if (registrationOf(layer, key)) continue;
      const hint = didYouMean(key, knownNames(table));
      const message = `${quote(key)} is overridden, but nothing registers it. ${hint}Correct the key, or restore it.`;
      problems.push({ code: 'UNUSED_OVERRIDE', severity: 'warning', key: nameOf(key), path: [nameOf(key)], message });
    }
  }
  return problems;
}
