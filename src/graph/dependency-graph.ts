// The graph as it is declared. Making it builds nothing.
import type { Dependency } from '../base/dependency.js';
import type { Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { type Link, linkAll, linksOf } from '../bindings/link.js';
import { registrationsOf } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';

export type EdgeKind = 'direct' | 'optional' | 'lazy' | 'tagged' | 'ambient';

export interface Edge {
  readonly key: Key;
  /** None if nothing registers the key. */
  readonly to: Binding | undefined;
  readonly kind: EdgeKind;
  readonly optional: boolean;
  /** Needed before the consumer is built, rather than at a later call. */
  readonly eager: boolean;
}

/** Bindings, numbered in registration order, and their edges. */
export interface DependencyGraph {
  readonly bindings: readonly Binding[];
  readonly edges: readonly (readonly Edge[])[];
  /** For each binding, the numbers of those that it needs before it is built. */
  readonly eager: readonly (readonly number[])[];
}

/** An edge is of the kind of the outermost helper round it. */
function kindInside(outer: EdgeKind, helper: EdgeKind): EdgeKind {
  return outer === 'direct' ? helper : outer;
}

function addEdges(
  edges: Edge[],
  links: readonly Link[],
  needs: readonly Dependency[],
  outer: EdgeKind,
  eager: boolean,
): void {
  for (let i = 0; i < links.length; i++) {
    const link = links[i];
    if (link.kind === 'binding' || link.kind === 'missing') {
      edges.push({
        key: needs[i] as Key,
        to: link.kind === 'binding' ? link : undefined,
        kind: outer,
        optional: false,
        eager,
      });
    } else if (link.kind === 'optional') {
      edges.push({ key: link.key, to: link.target, kind: kindInside(outer, 'optional'), optional: true, eager });
    } else if (link.kind === 'group') {
      addEdges(edges, link.members, link.needs, link.tag ? kindInside(outer, 'tagged') : outer, eager);
    } else if (link.kind !== 'literal') {
      addEdges(edges, [link.target], [link.of], kindInside(outer, link.kind), false);
    }
  }
}

export function declaredEdges(binding: Binding): Edge[] {
  const { kind, provider, needs } = binding.registration;
  const edges: Edge[] = [];
  // A factory's needs are resolved by `create`.
  if (kind === 'factory' && provider) {
    addEdges(edges, linkAll(binding.table, provider.needs), provider.needs, 'direct', false);
  }
  addEdges(edges, linksOf(binding), needs, 'direct', true);
  return edges;
}

/** The graph of `roots` and all that they lead to. Sets each binding's `number`, which holds until the next call. */
export function buildGraph(table: BindingTable, roots: Iterable<Key> = registrationsOf(table).keys()): DependencyGraph {
  const bindings: Binding[] = [];
  const numberOf = (binding: Binding): number =>
    bindings[binding.number] === binding ? binding.number : (binding.number = bindings.push(binding) - 1);
  for (const key of roots) numberOf(table.find(key) as Binding);
  const edges: Edge[][] = [];
  const eager: number[][] = [];
  // The loop also meets what it adds: a parent's singleton needs the parent's bindings, even those that are shadowed.
  for (const binding of bindings) {
    const own = declaredEdges(binding);
    const needed: number[] = [];
    for (const edge of own) {
      if (!edge.to) continue;
      const number = numberOf(edge.to);
      if (edge.eager) needed.push(number);
    }
    // V8 leaves spare room in an array that is pushed to. Copies have none, so a large graph has less to collect.
    edges.push(own.slice());
    eager.push(needed.slice());
  }
  return { bindings, edges, eager };
}

/** What a consumer may get from its own scope, sooner or later. */
export function reachable(edges: readonly Edge[]): Binding[] {
  return edges.flatMap(({ to, kind }) => (to && kind !== 'ambient' ? to : []));
}

/** Whether it may need more than it declares. */
export function isOpaque({ registration: { provider, init, decorators } }: Binding): boolean {
  return !!(provider?.opaque || init?.opaque) || decorators.some((decorator) => decorator.opaque);
}

/** The graph of some keys and of all that they lead to, still numbered in registration order. */
export function graphOfKeys(table: BindingTable, keys: readonly Key[]): DependencyGraph {
  const reached = new Set(buildGraph(table, keys).bindings);
  const registered = [...registrationsOf(table).keys()].filter((key) => reached.has(table.find(key) as Binding));
  return buildGraph(table, [...registered, ...keys]);
}
