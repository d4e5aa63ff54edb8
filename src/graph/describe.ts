import { isPrivateKey, nameOf } from '../base/keys.js';
import { registrationOf } from '../bindings/lookup.js';
import type { Binding } from '../bindings/binding.js';
import type { BindingTable } from '../bindings/table.js';
import type { Lifetime } from '../base/public-types.js';
import { type EdgeKind, isOpaque, buildGraph } from './dependency-graph.js';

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
  /** The name of the container that it was imported from, if that has one. */
  module?: string;
  /** Set if its module keeps it private. */
  private?: true;
  /** The name of the scope value in its `per` option. */
  per?: string;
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
    const { key, lifetime, registration } = binding;
    if (registration.kind === 'container' || registration.kind === 'ambiguous') continue;
    const name = nameOf(key);
    let id = name;
    while (ids.has(id)) id += `#${ids.size}`;
    ids.add(id);
    // An override has neither tags nor a module, so those are read from what it overrides.
    const registered = registrationOf(binding.table, key)?.registration;
    const tags = [...(registered?.options.tags ?? [])];
    const module = registered?.imported?.moduleName;
    described.set(binding, {
      id,
      name,
      kind: registration.kind,
      lifetime,
      built: isBuilt(binding),
      opaque: isOpaque(binding),
      tags,
      ...(module !== undefined && { module }),
      ...(isPrivateKey(key) && { private: true }),
      ...(binding.per !== undefined && { per: nameOf(binding.per) }),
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
