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

function edgesOf(links: readonly Link[], needs: readonly Dependency[], outer: EdgeKind, eager: boolean): Edge[] {
  const edges = links.map((link, i): Edge | Edge[] => {
    switch (link.kind) {
      case 'binding':
        return { key: needs[i] as Key, to: link, kind: outer, optional: false, eager };
      case 'missing':
        return { key: needs[i] as Key, to: undefined, kind: outer, optional: false, eager };
      case 'optional':
        return { key: link.key, to: link.target, kind: kindInside(outer, 'optional'), optional: true, eager };
      case 'group':
        return edgesOf(link.members, link.needs, link.tag ? kindInside(outer, 'tagged') : outer, eager);
      case 'literal':
        return [];
      default:
        return edgesOf([link.target], [link.of], kindInside(outer, link.kind), false);
    }
  });
  // V8's `flat` is slow, and few lists need it.
  return edges.some((each) => Array.isArray(each)) ? edges.flat() : (edges as Edge[]);
}

export function declaredEdges(binding: Binding): Edge[] {
  const { needs, kind, provider } = binding.registration;
  const edges = edgesOf(linksOf(binding), needs, 'direct', true);
  if (kind !== 'factory' || !provider) return edges;
  // A factory's needs are resolved by `create`.
  return [...edgesOf(linkAll(binding.table, provider.needs), provider.needs, 'direct', false), ...edges];
}

/** The graph of `roots` and all that they lead to. Sets each binding's `number`, which holds until the next call. */
export function buildGraph(table: BindingTable, roots: Iterable<Key> = registrationsOf(table).keys()): DependencyGraph {
  const bindings: Binding[] = [];
  const numberOf = (binding: Binding): number =>
    bindings[binding.number] === binding ? binding.number : (binding.number = bindings.push(binding) - 1);
  for (const key of roots) numberOf(table.bindingFor(key) as Binding);
  const edges: Edge[][] = [];
  const eager: number[][] = [];
  // The loop also meets what it adds: a parent's singleton needs the parent's bindings, even those that are shadowed.
  for (const binding of bindings) {
    const own = declaredEdges(binding);
    const numbers = own.map(({ to }) => (to ? numberOf(to) : -1));
    const isNeeded = (_: number, i: number): unknown => own[i].to && own[i].eager;
    edges.push(own);
    // V8 leaves spare room in a filtered array, which in a large graph is much to collect.
    eager.push(numbers.every(isNeeded) ? numbers : numbers.filter(isNeeded));
  }
  return { bindings, edges, eager };
}

/** What a consumer may get from its own scope, sooner or later. */
export function reachable(edges: readonly Edge[]): Binding[] {
  return edges.flatMap(({ to, kind }) => (to && kind !== 'ambient' ? to : []));
}

/** Whether it may need more than it declares. */
export function isOpaque({ registration: { provider, init, decorators } }: Binding): boolean {
  return !!(provider?.isOpaque || init?.isOpaque) || decorators.some((decorator) => decorator.isOpaque);
}

/** The graph of some keys and of all that they lead to, still numbered in registration order. */
export function graphOfKeys(table: BindingTable, keys: readonly Key[]): DependencyGraph {
  const reached = new Set(buildGraph(table, keys).bindings);
  const registered = [...registrationsOf(table).keys()].filter((key) => reached.has(table.bindingFor(key) as Binding));
  return buildGraph(table, [...registered, ...keys]);
}
