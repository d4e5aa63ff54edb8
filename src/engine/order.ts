import { components } from '../graph/components.js';
import { edgesOf, targets } from '../graph/survey.js';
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
  const age = new Map<Holding | Node, number>(oldestFirst.map((holding, i) => [holding, i]));
  const current = (node: Node): Node => (node.table.level > scope.table.level ? node : adopt(scope.table, node));
  /** The holdings that each node's consumers rely on: its own instances, and the transients made for it. */
  const behind = new Map<Node, Holding[]>();
  for (const holding of oldestFirst) {
    const { frame, node } = holding;
    const user = frame ? (frame.lateReader ?? frame.owner?.node) : node;
    if (user) (behind.get(current(user)) ?? behind.set(current(user), []).get(current(user)))?.push(holding);
  }
  const next = (vertex: Holding | Node): (Holding | Node)[] => {
    if (vertex instanceof Holding) return vertex.node ? [vertex.node] : [];
    if (vertex.lifetime === 'singleton' && vertex.table.level < scope.depth) return [];
    const edges: (Holding | Node)[] = [...(behind.get(vertex) ?? []), current(vertex)];
    vertex.eachEdge((target) => target && edges.push(target));
    // A disposer may be the first to call a lazy dependency or a factory.
    return [...edges, ...targets(edgesOf(vertex), (edge) => !edge.eager && edge.kind !== 'ambient')];
  };
  // A value needs nothing, so it is safe to release last.
  const values = oldestFirst.filter((holding) => !holding.node);
  return components<Holding | Node>([...values, ...oldestFirst], next)
    .flatMap((group) =>
      group.filter((it) => it instanceof Holding).sort((a, b) => Number(age.get(a)) - Number(age.get(b))),
    )
    .reverse();
}
