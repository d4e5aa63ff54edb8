// Changing what is registered. Each change ends by expiring its keys, so nothing stale is handed out.
import { checkCount, checkFunction, checkKey } from '../checks.js';
import { claim, SUCCEEDED } from '../disposal.js';
import type { Key } from '../keys.js';
import { edited, type Found, synonyms } from '../link/lookup.js';
import { EVERYTHING, expire } from '../link/stale.js';
import type { Table } from '../link/table.js';
import { decoration, type Edit, rewiring } from '../registry/edits.js';
import { valueRecipe } from '../registry/parse.js';
import { Registry } from '../registry/registry.js';
import { invalid, quote } from '../wording.js';
import { disposeFailed } from './faults.js';
import { existing, without } from './register.js';
import { releaseDropped } from './release.js';
import { ownsTable, RELEASING, type Scope } from './scope.js';
import { ownTable, usable } from './sync.js';

function target(scope: Scope, key: unknown): Found {
  return existing(usable(scope, RELEASING).table, checkKey(key));
}

/** Lifts the override of a key, however it was spelt, and gives the keys that this changes. */
function lift(table: Table, key: Key): Key[] {
  const keys = synonyms(table, key);
  for (const each of keys) table.registry.overrides?.delete(each);
  return keys;
}

export function override(scope: Scope, args: readonly unknown[]): void {
  const key = checkKey(args[0]);
  checkCount(args, 2, 2, 'override(key, value)');
  const table = ownTable(usable(scope, RELEASING));
  const keys = lift(table, key);
  (table.registry.overrides ??= new Map()).set(key, valueRecipe(key, args[1]));
  claim(args[1]);
  expire(table, keys);
}

export function restore(scope: Scope, given: unknown): void {
  const key = given === undefined ? given : checkKey(given);
  const { table } = usable(scope, RELEASING);
  const overrides = ownsTable(scope) ? table.registry.overrides : undefined;
  if (!overrides) return;
  const overridden = key ? synonyms(table, key).filter((each) => overrides.has(each)) : [...overrides.keys()];
  if (overridden.length)
    expire(
      table,
      overridden.flatMap((each) => lift(table, each)),
    );
}

export async function release(scope: Scope, key: unknown): Promise<void> {
  const changed = key === undefined ? EVERYTHING : target(scope, key).key;
  expire(ownTable(usable(scope, RELEASING)), [changed]);
  const errors = await releaseDropped(scope, SUCCEEDED);
  if (errors.length) throw disposeFailed(errors, SUCCEEDED);
}

export function remove(scope: Scope, given: unknown): void {
  const { key, table: owner } = target(scope, given);
  const values = without(scope.values, key);
  if (owner.level !== scope.depth && values === scope.values) {
    throw invalid(`${quote(key)} belongs to a parent`, 'Remove it there, or override it in this scope.', key);
  }
  const table = ownTable(scope);
  const keys = lift(table, key);
  scope.values = values;
  table.registry.delete(key);
  expire(table, keys);
}

export function clear(scope: Scope): void {
  const table = ownTable(usable(scope, RELEASING));
  const { recipes, overrides, edits, interceptors } = table.registry;
  const keys = [...recipes.keys(), ...[...(overrides?.keys() ?? [])].flatMap((key) => synonyms(table, key))];
  for (const recipe of edits?.keys() ?? []) keys.push(recipe.key);
  for (let given = scope.values; given; given = given.next) keys.push(given.key);
  scope.values = undefined;
  table.registry = Object.assign(new Registry(), { interceptors });
  expire(table, keys);
}

function applyEdit(scope: Scope, key: unknown, makeEdit: (found: Found) => Edit): void {
  const found = target(scope, key);
  const { kind, lifetime } = found.recipe;
  const isShared = (kind === 'alias' ? scope.table.lifetimeOf(found.key) : lifetime) === 'singleton';
  if (isShared && found.table.level !== scope.depth) {
    const remedy = 'Change it in the container that registered it, or shadow it in this scope.';
    throw invalid(`${quote(found.key)} is a parent's singleton`, remedy, found.key);
  }
  const edit = makeEdit(found);
  const table = ownTable(scope);
  table.registry.edit(found.recipe, [edit]);
  expire(table, [found.key]);
}

export function decorate(scope: Scope, key: unknown, decorator: unknown): void {
  applyEdit(scope, key, (found) => decoration(found.key, decorator));
}

export function rewire(scope: Scope, key: unknown, change: unknown): void {
  applyEdit(scope, key, (found) => rewiring(edited(scope.table, found), change));
}

export function intercept(scope: Scope, given: unknown): void {
  const interceptor = checkFunction(given, 'The interceptor');
  const table = ownTable(usable(scope, RELEASING));
  table.registry.interceptors = [...table.registry.interceptors, interceptor];
  table.touch();
}
