import { components } from '../graph/components.js';
import { edgesOf, reachable } from '../graph/survey.js';
import { append } from '../lists.js';
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import { Holding, holdingsOf } from './holdings.js';
import type { Scope } from './scope.js';

/**
 * What a scope holds, dependents first, and otherwise newest first. Late reads that close a cycle are left out of
 * account, which leaves the members of that cycle newest first.
 */
export function releaseOrder(scope: Scope): Holding[] {
  const newestFirst = holdingsOf(scope);
  // Whatever is needed before a build completes before it, so only a late read can upset this order.
  if (!scope.readsLate || newestFirst.length < 2) return newestFirst;
  const oldestFirst = newestFirst.reverse();
  const current = (node: Node): Node => adopt(scope.table, node);
  /** The holdings that each node's consumers rely on: its own instances, and the transients made for it. */
  const behind = new Map<Node, Holding[]>();
  for (const holding of oldestFirst) {
    const { frame, node } = holding;
    const user = frame ? (frame.lateReader ?? frame.owner?.node) : node;
    if (user) append(behind, current(user), holding);
  }
  const next = (vertex: Holding | Node): (Holding | Node)[] => {
    if (vertex instanceof Holding) return vertex.node ? [vertex.node] : [];
    if (vertex.lifetime === 'singleton' && vertex.table.level < scope.depth) return [];
    // A disposer may be the first to call a lazy dependency or a factory.
    const deferred = reachable(edgesOf(vertex).filter((edge) => !edge.eager));
    const edges: (Holding | Node)[] = [...(behind.get(vertex) ?? []), current(vertex), ...deferred];
    vertex.eachEdge(scope.table, (target) => target && edges.push(target));
    return edges;
  };
  // A value needs nothing, so it is safe to release last.
  const vertices: (Holding | Node)[] = [...new Set([...oldestFirst.filter((each) => !each.node), ...oldestFirst])];
  const numbers = new Map(vertices.map((vertex, i) => [vertex, i]));
  const successors = [];
  for (const vertex of vertices) {
    const edges = next(vertex);
    for (const each of edges) if (!numbers.has(each)) numbers.set(each, vertices.push(each) - 1);
    successors.push(edges.map((each) => numbers.get(each) as number));
  }
  return components(successors)
    .flatMap((group) => group.sort((a, b) => a - b).map((number) => vertices[number]))
    .filter((vertex) => vertex instanceof Holding)
    .reverse();
}
