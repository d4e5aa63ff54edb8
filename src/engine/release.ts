// Releases what changes have dropped, while the container lives on.
import type { Outcome } from '../disposal.js';
import { closureOf, type Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import type { Table } from '../link/table.js';
import { append } from '../lists.js';
import { type Holding, holdingsOf, nodesOf, releaseEach, stopOne } from './holdings.js';
import { releaseOrder } from './order.js';
import { delist, knownScopes, occupy, RELEASING, type Scope } from './scope.js';
import { sync } from './sync.js';

/** Takes the dropped holdings out of `top` and its scopes, in the order to release them, but for those still in use. */
function takeDropped(top: Scope): [Scope, Holding[]][] {
  const scopes = knownScopes(top);
  // A scope that is closing releases its own; a running one must first learn whether to commit.
  const isAtWork = (scope: Scope): boolean =>
    scope !== top && (scope.running || !!scope.closed || isAtWork(scope.parent as Scope));
  const working = new Map<Table, Node[]>();
  const note = (scope: Scope, node: Node | undefined): void => node && append(working, scope.table, node);
  for (const { scope, node } of top.family.inFlight) note(scope, node);
  for (const scope of scopes) {
    sync(scope);
    if (isAtWork(scope)) for (const { node } of holdingsOf(scope)) note(scope, node);
  }
  const inUse = new Set([...working].flatMap(([table, nodes]) => [...closureOf(table, nodes)]));
  return scopes.reverse().flatMap((scope): [Scope, Holding[]][] => {
    if (isAtWork(scope)) return [];
    const isRetired = (node: Node): boolean => adopt(scope.table, node).retired;
    const isDropped = (holding: Holding): boolean =>
      (nodesOf(holding).some(isRetired) || !!holding.frame?.owner?.failed) &&
      !nodesOf(holding).some((node) => inUse.has(node));
    const dropped = new Set(releaseOrder(scope).filter(isDropped));
    if (dropped.size === 0) return [];
    const kept = holdingsOf(scope).filter((holding) => !dropped.has(holding));
    kept.forEach((holding, i) => (holding.next = kept[i + 1]));
    scope.held = kept[0];
    return [[scope, [...dropped]]];
  });
}

async function stopAndRelease(top: Scope, outcome: Outcome): Promise<unknown[]> {
  const errors: unknown[] = [];
  const batches = top.state >= RELEASING ? [] : takeDropped(top);
  for (const [scope] of batches) occupy(scope, 1);
  for (const [, holdings] of batches) for (const holding of holdings) if (holding.stop) await stopOne(holding, errors);
  for (const [scope, holdings] of batches) {
    await releaseEach(scope, holdings, outcome, errors);
    delist(scope);
    occupy(scope, -1);
  }
  return errors;
}

/** Gives the failures. Calls queue, or a second could close what the first's disposers still use. */
export async function releaseDropped(scope: Scope, outcome: Outcome): Promise<unknown[]> {
  const { family } = scope;
  occupy(scope, 1);
  const errors = Promise.resolve(family.releasing).then(() => stopAndRelease(scope, outcome));
  family.releasing = errors.then(() => occupy(scope, -1));
  return errors;
}
