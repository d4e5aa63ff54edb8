// Brings a scope up to date before it is used. Changes and disposals tick the clock and tell no scope.
import type { Key } from '../keys.js';
import { Node } from '../link/node.js';
import { adopt, catchUp, changesAt, findStale, retire } from '../link/stale.js';
import { clock, Table } from '../link/table.js';
import { Registry } from '../registry/registry.js';
import { disposedError } from './faults.js';
import { type Frame, running } from './frame.js';
import { holdingsOf, nodesOf } from './holdings.js';
import { DISPOSED, findGiven, knownScopes, ownsTable, RELEASING, type Scope } from './scope.js';

/** The node whose instance or build in flight a slot holds. */
function nodeIn(tag: unknown): Node {
  return tag instanceof Node ? tag : ((tag as Frame).node as Node);
}

function eachSlot(slots: unknown[], visit: (node: Node, slot: number) => void): void {
  for (let slot = 0; slot < slots.length; slot += 2) if (slots[slot]) visit(nodeIn(slots[slot]), slot);
}

/** Each table numbers its own slots, so a scope's instances move when its table changes. */
function moveTo(scope: Scope, table: Table): void {
  const old = scope.slots;
  // A provider on the warm path may be what moves it, and the rest of that build must see the new table.
  if (running.warmScope === scope) scope.table.cool();
  scope.table = table;
  scope.slots = [];
  // Now, since the shared nodes go on learning edges from other scopes, which say nothing of these instances.
  for (const holding of holdingsOf(scope)) for (const node of nodesOf(holding)) adopt(table, node);
  eachSlot(old, (builder, from) => {
    const node = adopt(table, builder);
    if (node.retired) return;
    const to = table.slotOf(node);
    scope.slots[to] = old[from] === builder ? node : old[from];
    scope.slots[to + 1] = old[from + 1];
  });
}

/** Drops what was built on the absence of a scope value that has since come. Other scopes keep their instances. */
function dropBuiltWithout(scope: Scope, missed: Set<Key>): void {
  const { table, slots } = scope;
  const arrived = [...missed].filter((key) => findGiven(scope, key) || !table.isScopeValue(key));
  if (arrived.length === 0) return;
  for (const key of arrived) missed.delete(key);
  const singletons = ownsTable(scope) ? table.own.filter((node) => node.lifetime === 'singleton') : [];
  const roots = [...singletons];
  eachSlot(slots, (node) => roots.push(node));
  const stale = findStale(table, roots, changesAt(table, arrived));
  eachSlot(slots, (node, slot) => stale.has(node) && slots.fill(undefined, slot, slot + 2));
  const seeds = singletons.filter((node) => node.recipe.kind !== 'value' && stale.has(node));
  if (seeds.length) retire(table, seeds);
}

export function sync(scope: Scope): void {
  if (scope.syncedAt === clock.now) return;
  const { parent } = scope;
  if (parent) {
    sync(parent);
    // A scope that its parent knows of is closed by it, in its turn.
    if (parent.state >= RELEASING && parent.state > scope.state) scope.state = parent.state;
    if (ownsTable(scope)) catchUp(scope.table, parent.table);
    else if (scope.table !== parent.table) moveTo(scope, parent.table);
    if (scope.missed) dropBuiltWithout(scope, scope.missed);
  }
  // A closing scope never counts as up to date, which keeps it off the warm path.
  if (scope.state < RELEASING) scope.syncedAt = clock.now;
}

/** Syncs a scope, and refuses it if it has reached `refusedFrom`. */
export function usable(scope: Scope, refusedFrom = DISPOSED): Scope {
  sync(scope);
  if (scope.state >= refusedFrom) throw disposedError(scope, []);
  return scope;
}

/** The table to make a change in. A scope gets its own the first time. */
export function ownTable(scope: Scope): Table {
  if (ownsTable(scope)) return scope.table;
  moveTo(scope, new Table(new Registry(), scope.table, scope.depth));
  if (scope.child) knownScopes(scope).forEach(sync);
  return scope.table;
}
