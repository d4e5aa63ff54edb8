// The one way to go stale: a change names keys, and every node that was built from one of them is retired.
import type { Key } from '../keys.js';
import { append } from '../lists.js';
import { Node } from './node.js';
import { clock, type Table } from './table.js';

/** As a changed key, it stands for every key. */
export const EVERYTHING = Symbol();

/** Each changed key, with the level of the deepest table that changed it: what is registered deeper shadows it. */
type Changes = ReadonlyMap<unknown, number>;

export function changesAt(table: Table, keys: readonly Key[]): Changes {
  return new Map(keys.map((key) => [key, table.level]));
}

/**
 * Those of `roots`, and of what they were built from, that are stale for `table`. `seeds` are known to be. The nodes of
 * `applied` have met these changes already, and may have read the keys since.
 */
export function findStale(
  table: Table,
  roots: Iterable<Node>,
  changes: Changes,
  seeds: Node[] = [],
  applied?: Table,
): Set<Node> {
  const everything = changes.get(EVERYTHING) ?? -1;
  const isChanged = (key: unknown, node?: Node): boolean => (changes.get(key) ?? -1) >= (node?.level ?? 0);
  const stale = new Set(seeds);
  const dependents = new Map<Node, Node[]>();
  for (const root of roots) dependents.set(root, []);
  for (const node of dependents.keys()) {
    if (node.retired) stale.add(node);
    if (node.table === applied) continue;
    if (isChanged(node.key, node) || everything >= node.level) stale.add(node);
    // A change made in a scope doesn't reach inside a parent's singleton.
    if (node.lifetime === 'singleton' && node.table.level < table.level) continue;
    node.eachEdge(table, (target, asked) => {
      if (isChanged(asked, target)) stale.add(node);
      if (target) append(dependents, target, node);
    });
  }
  for (const node of stale) dependents.get(node)?.forEach((dependent) => stale.add(dependent));
  return stale;
}

/** Retires the table's nodes that are stale. Scopes need no word of it: a slot counts only for the node that filled it. */
export function retire(table: Table, seeds: Node[], changes: Changes = new Map()): void {
  table.touch();
  if (table.nodes.size + table.own.length === 0) return;
  const stale = findStale(table, table.own, changes, seeds);
  table.own = table.own.filter((node) => {
    if (!stale.has(node)) return true;
    node.retired = true;
    node.built = false;
    node.value = undefined;
    if (node.slot >= 0) (table.freeSlots ??= []).push(node.slot);
    return false;
  });
  table.forgetChanged();
}

/** Drops whatever was built from these keys. */
export function expire(table: Table, keys: readonly Key[]): void {
  retire(table, [], changesAt(table, keys));
  for (const key of keys) (table.changed ??= new Map()).set(key, table.version);
}

/** What was changed after `time`, in `from` and its ancestors. */
function changesSince(from: Table, time: number): Changes {
  const changes = new Map<Key, number>();
  for (let table: Table | undefined = from; table; table = table.parent) {
    for (const [key, at] of table.changed ?? []) if (at > time && !changes.has(key)) changes.set(key, table.level);
  }
  return changes;
}

/** Applies to a scope's own table what its ancestors changed since it was last used. */
export function catchUp(table: Table, parent: Table): void {
  table.parent = parent;
  if (parent.version <= table.caughtUpAt) return;
  retire(table, [], changesSince(parent, table.caughtUpAt));
  table.caughtUpAt = clock.now;
}

/**
 * The node that stands for `original` in `table`. They differ once a scope, having built from a shared table, moves to one
 * of its own or of a nearer parent: what it built stays, and must still go stale with what it was built from.
 */
export function adopt(table: Table, original: Node): Node {
  if (original.table.level >= table.level || original.lifetime === 'singleton') return original;
  let node = table.adopted?.get(original);
  if (node) return node;
  // Each table on the way may have learnt more edges, or changed something.
  const old = adopt(table.parent as Table, original);
  node = old === original ? takeOver(table, old) : adopt(table, old);
  (table.adopted ??= new Map()).set(original, node);
  return node;
}

function takeOver(table: Table, old: Node): Node {
  const changes = changesAt(table, [...(table.changed?.keys() ?? [])]);
  const isStale = findStale(table, [old], changes, [], table).has(old);
  let node = table.find(old.key);
  if (isStale || node?.source !== old.source || node.level !== old.level) {
    node = new Node(table, old.source, old.level, old.key, old.recipe, old.lifetime);
    if (isStale) node.retired = true;
    else table.own.push(node);
  }
  node.use(old, old);
  return node;
}
