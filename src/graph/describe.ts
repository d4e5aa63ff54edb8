import { nameOf } from '../keys.js';
import { registrationOf } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import type { Table } from '../link/table.js';
import type { Lifetime } from '../registry/recipe.js';
import { type EdgeKind, isOpaque, survey } from './survey.js';

/** One registration. An overridden one is a `value`. */
export interface GraphNode {
  /** Unique in its graph: the name, numbered if several nodes share it. */
  id: string;
  name: string;
  kind: 'value' | 'service' | 'factory' | 'alias' | 'scopeValue';
  lifetime: Lifetime;
  /** Whether this container has an instance at hand. */
  built: boolean;
  /** Whether it may need more than is declared; such edges appear once it has run. */
  opaque: boolean;
  tags: string[];
}

/** From a consumer to what it needs, by their ids. */
export interface GraphEdge {
  from: string;
  to: string;
  kind: EdgeKind;
}

/** What `graph()` returns: JSON-safe, with no values in it. */
export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

export function describe(table: Table, isBuilt: (node: Node) => boolean): Graph {
  const graph = survey(table);
  const described = new Map<Node | undefined, GraphNode>();
  const ids = new Set<string>();
  for (const node of graph.nodes) {
    const { key, lifetime, recipe } = node;
    if (recipe.kind === 'container' || recipe.kind === 'ambiguous') continue;
    const name = nameOf(key);
    let id = name;
    while (ids.has(id)) id += `#${ids.size}`;
    ids.add(id);
    const tags = [...(registrationOf(node.table, key)?.recipe.options.tags ?? [])];
    described.set(node, { id, name, kind: recipe.kind, lifetime, built: isBuilt(node), opaque: isOpaque(node), tags });
  }
  const edges: GraphEdge[] = [];
  for (const node of graph.nodes) {
    const kinds = new Map<Node | undefined, Set<EdgeKind>>();
    for (const { to, kind } of graph.edges[node.number])
      kinds.set(to, (kinds.get(to) ?? new Set<EdgeKind>()).add(kind));
    for (const [asked, learnt] of node.uses ?? []) {
      if (asked !== learnt && !kinds.has(learnt)) kinds.set(learnt, new Set(['direct']));
    }
    const from = described.get(node)?.id;
    for (const [target, each] of kinds) {
      const to = described.get(target)?.id;
      if (from && to) for (const kind of each) edges.push({ from, to, kind });
    }
  }
  return { nodes: [...described.values()], edges };
}
