// The one way to go stale: a change names keys, and every binding that was built from one of them is invalidated.
import { withAncestors } from '../base/ancestors.js';
import type { Key } from '../base/keys.js';
import { append } from '../base/lists.js';
import { ANY_KEY, type Binding } from './binding.js';
import type { BindingTable } from './table.js';

/** As a changed key, it stands for every key. */
export const EVERYTHING = /* @__PURE__ */ Symbol();

/** Each changed key, with the level of the deepest table that changed it: what is registered deeper shadows it. */
type Changes = ReadonlyMap<unknown, number>;

export function changesAt(table: BindingTable, keys: readonly Key[]): Changes {
  return new Map(keys.map((key) => [key, table.level]));
}

/**
 * Those of `roots`, and of what they were built from, that are stale for `table`. `seeds` are known to be. The bindings
 * of `upToDate` have met these changes already, and may have read the keys since.
 */
export function findStale(
  table: BindingTable,
  roots: Iterable<Binding>,
  changes: Changes,
  seeds: Binding[] = [],
  upToDate?: BindingTable,
): Set<Binding> {
  const everything = changes.get(EVERYTHING) ?? -1;
  const isChanged = (key: unknown, binding?: Binding): boolean =>
    key === ANY_KEY ? changes.size > 0 : (changes.get(key) ?? -1) >= (binding?.level ?? 0);
  const stale = new Set(seeds);
  const dependents = new Map<Binding, Binding[]>();
  for (const root of roots) dependents.set(root, []);
  for (const binding of dependents.keys()) {
    if (binding.isInvalid) stale.add(binding);
    if (binding.table === upToDate) continue;
    if (isChanged(binding.key, binding) || everything >= binding.level) stale.add(binding);
    const isParentsSingleton = binding.lifetime === 'singleton' && binding.table.level < table.level;
    binding.forEachEdge(table, (target, key) => {
      // A change made in a scope doesn't reach inside a parent's singleton, but a decorated alias follows its target.
      if (isParentsSingleton && !(binding.wrapped && key === binding.registration.needs[0])) return;
      if (isChanged(key, target)) stale.add(binding);
      if (!target) return;
      // An invalid successor has already made stale what was built from it. A shared binding that leads to it now does
      // so through another scope's reads. Only a binding that is new to the successor's table has yet to meet it.
      const isSuccessor = !key && target.table.level > binding.table.level;
      if (!isSuccessor || !target.isInvalid || target.table === upToDate) append(dependents, target, binding);
    });
  }
  for (const binding of stale) dependents.get(binding)?.forEach((dependent) => stale.add(dependent));
  return stale;
}

/** Invalidates `seeds`, the table's bindings that `changes` affect, and all that was built from those. */
export function invalidate(table: BindingTable, seeds: Binding[], changes: Changes = new Map()): void {
  table.markChanged();
  const stale = findStale(table, table.own, changes, seeds);
  table.own = table.own.filter((binding) => {
    if (!stale.has(binding)) return true;
    binding.isInvalid = true;
    binding.isCached = false;
    binding.instance = undefined;
    table.freeSlot(binding);
    return false;
  });
  table.forgetChangedKeys();
}

/** Drops whatever was built from these keys, here and, when they next catch up, in the tables below. */
export function invalidateKeys(table: BindingTable, keys: readonly Key[]): void {
  // With no bindings yet, as in a new fork, there is nothing to invalidate.
  if (table.byKey.size + table.own.length === 0) table.markChanged();
  else invalidate(table, [], changesAt(table, keys));
  for (const key of keys) (table.changedAt ??= new Map()).set(key, table.version);
}

/** What was changed after `revision`, in `from` and its ancestors. */
function changesSince(from: BindingTable, revision: number): Changes {
  const changes = new Map<Key, number>();
  for (const table of withAncestors(from)) {
    for (const [key, at] of table.changedAt ?? []) if (at > revision) changes.set(key, table.level);
  }
  return changes;
}

/** Applies to a scope's own table what its ancestors changed since it was last used. */
export function catchUp(table: BindingTable, parent: BindingTable): void {
  table.parent = parent;
  if (parent.version <= table.caughtUpAt) return;
  invalidate(table, [], changesSince(parent, table.caughtUpAt));
  table.caughtUpAt = table.version;
}
