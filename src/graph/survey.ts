// The graph as it is declared. It builds nothing.
import { type Dependency, HELPER, isHelper, membersOf } from '../dependency.js';
import type { Key } from '../keys.js';
import { registrations } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';
import { stepsOf } from '../registry/recipe.js';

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

/** Every node that a table sees, in registration order, with its edges. */
export type Survey = ReadonlyMap<Node, readonly Edge[]>;

export function edgesOf({ recipe, table }: Node): Edge[] {
  const edges: Edge[] = [];
  const add = (need: Dependency, kind: EdgeKind, optional: boolean, eager: boolean): void => {
    if (typeof need !== 'object') edges.push({ key: need, to: table.find(need), kind, optional, eager });
    else if (!isHelper(need)) for (const member of membersOf(need)) add(member, kind, optional, eager);
    else if (need[HELPER] !== 'literal') {
      const own = need[HELPER];
      const outer = kind === 'direct' ? own : kind;
      if (need[HELPER] === 'tagged') add(table.tagged(need.of), outer, optional, eager);
      else add(need.of, outer, own === 'optional', eager && own === 'optional');
    }
  };
  if (recipe.kind === 'factory' && recipe.provider) add(recipe.provider.needs, 'direct', false, false);
  for (const need of recipe.needs) add(need, 'direct', false, true);
  return edges;
}

export function survey(table: Table): Survey {
  const nodes = new Map<Node, readonly Edge[]>();
  for (const key of registrations(table).keys()) nodes.set(table.find(key) as Node, []);
  // The loop also meets what it adds: a parent's singleton needs the parent's nodes, even those that are shadowed.
  for (const node of nodes.keys()) {
    const edges = edgesOf(node);
    nodes.set(node, edges);
    for (const { to } of edges) if (to && !nodes.has(to)) nodes.set(to, []);
  }
  return nodes;
}

export function targets(edges: readonly Edge[] | undefined, follow: (edge: Edge, to: Node) => boolean): Node[] {
  const nodes: Node[] = [];
  if (edges) for (const edge of edges) if (edge.to && follow(edge, edge.to)) nodes.push(edge.to);
  return nodes;
}

export function eagerTargets(graph: Survey, node: Node): Node[] {
  return targets(graph.get(node), (edge) => edge.eager);
}

export function isOpaque({ recipe }: Node): boolean {
  return stepsOf(recipe).some((step) => step.opaque);
}
