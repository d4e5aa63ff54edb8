// The graph as it is declared. It builds nothing.
import { type Dependency, HELPER, isHelper, membersOf } from '../dependency.js';
import type { Key } from '../keys.js';
import { registrations } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';

export type EdgeKind = 'direct' | 'optional' | 'lazy' | 'tagged' | 'ambient';

export interface Edge {
  readonly key: Key;
  /** None if nothing registers the key. */
  readonly to: Node | undefined;
  readonly kind: EdgeKind;
  readonly optional: boolean;
  /** Needed before the consumer is built, rather than at a later call. */
  readonly eager: boolean;
}

/** Every node that a table sees, numbered in registration order. */
export interface Survey {
  readonly nodes: readonly Node[];
  readonly edges: readonly (readonly Edge[])[];
  /** For each node, those that it needs before it is built. */
  readonly eager: readonly (readonly number[])[];
}

function collect(
  edges: Edge[],
  table: Table,
  need: Dependency,
  kind: EdgeKind,
  optional: boolean,
  eager: boolean,
): void {
  if (typeof need !== 'object') {
    edges.push({ key: need, to: table.find(need), kind, optional, eager });
  } else if (!isHelper(need)) {
    for (const member of membersOf(need)) collect(edges, table, member, kind, optional, eager);
  } else if (need[HELPER] !== 'literal') {
    const own = need[HELPER];
    const inner = need[HELPER] === 'tagged' ? table.tagged(need.of) : need.of;
    const isDeferred = own === 'lazy' || own === 'ambient';
    collect(edges, table, inner, kind === 'direct' ? own : kind, own === 'optional', eager && !isDeferred);
  }
}

export function edgesOf({ recipe, table }: Node): Edge[] {
  const edges: Edge[] = [];
  if (recipe.kind === 'factory' && recipe.provider)
    collect(edges, table, recipe.provider.needs, 'direct', false, false);
  for (const need of recipe.needs) collect(edges, table, need, 'direct', false, true);
  return edges;
}

/** Sets each node's `number`, which holds until the next survey. */
export function survey(table: Table): Survey {
  const nodes: Node[] = [];
  const numberOf = (node: Node): number =>
    nodes[node.number] === node ? node.number : (node.number = nodes.push(node) - 1);
  for (const key of registrations(table).keys()) numberOf(table.find(key) as Node);
  const edges: Edge[][] = [];
  const eager: number[][] = [];
  // The loop also meets what it adds: a parent's singleton needs the parent's nodes, even those that are shadowed.
  for (const node of nodes) {
    const own = edgesOf(node);
    const needed = [];
    for (const edge of own) {
      const number = edge.to ? numberOf(edge.to) : -1;
      if (edge.to && edge.eager) needed.push(number);
    }
    edges.push(own);
    eager.push(needed);
  }
  return { nodes, edges, eager };
}

/** What a consumer may get from its own scope, sooner or later. */
export function reachable(edges: readonly Edge[]): Node[] {
  return edges.flatMap(({ to, kind }) => (to && kind !== 'ambient' ? to : []));
}

export function isOpaque({ recipe: { provider, init, decorators } }: Node): boolean {
  return !!(provider?.opaque || init?.opaque) || decorators.some((step) => step.opaque);
}
