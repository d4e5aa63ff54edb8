import { nameOf } from '../base/keys.js';
import type { Lifetime } from '../base/public-types.js';
import type { Binding } from '../bindings/binding.js';
import { registrationOf } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { buildGraph, isOpaque, type EdgeKind } from './dependency-graph.js';

/** One registration. An overridden one is a `value`. */
export interface GraphNode {
  /** Unique in its graph: the name, numbered if several nodes share it. */
  id: string;
  name: string;
  kind: 'value' | 'service' | 'factory' | 'alias' | 'scopeValue';
  lifetime: Lifetime;
  /** Whether this container has a cached instance. */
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

export function describe(table: BindingTable, isBuilt: (binding: Binding) => boolean): Graph {
  const graph = buildGraph(table);
  const described = new Map<Binding | undefined, GraphNode>();
  const ids = new Set<string>();
  for (const binding of graph.bindings) {
    const { key, registration, lifetime } = binding;
    if (registration.kind === 'container' || registration.kind === 'ambiguous') continue;
    const name = nameOf(key);
    let id = name;
    while (ids.has(id)) id += `#${ids.size}`;
    ids.add(id);
    // An override has no tags, so those are read from what it overrides.
    const tags = [...(registrationOf(binding.table, key)?.registration.options.tags ?? [])];
    described.set(binding, {
      id,
      name,
      kind: registration.kind,
      lifetime,
      built: isBuilt(binding),
      opaque: isOpaque(binding),
      tags,
    });
  }
  const edges: GraphEdge[] = [];
  for (const binding of graph.bindings) {
    const kinds = new Map<Binding | undefined, Set<EdgeKind>>();
    for (const { to, kind } of graph.edges[binding.number])
      kinds.set(to, (kinds.get(to) ?? new Set<EdgeKind>()).add(kind));
    for (const target of binding.lateTargets()) if (!kinds.has(target)) kinds.set(target, new Set(['direct']));
    const from = described.get(binding)?.id;
    for (const [target, each] of kinds) {
      const to = described.get(target)?.id;
      if (from && to) for (const kind of each) edges.push({ from, to, kind });
    }
  }
  return { nodes: [...described.values()], edges };
}
