// Changing what is registered. Each change ends by invalidating its keys, so nothing stale is handed out.
import { checkCount, checkFunction, checkKey } from '../base/arguments.js';
import type { Key } from '../base/keys.js';
import { invalidArgument, quote } from '../base/messages.js';
import { SUCCEEDED } from '../base/outcome.js';
import { EVERYTHING, invalidateKeys } from '../bindings/invalidate.js';
import { edited, followAliases, synonyms, type AliasChain, type Found } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { disposeDropped } from '../disposal/dropped.js';
import { parseDecorator, parseRewiring, type Edit } from '../registry/edits.js';
import { valueRegistration } from '../registry/parse.js';
import { disposeFailed } from '../scope/errors.js';
import { assertUsable, ownTable } from '../scope/refresh.js';
import { DISPOSING, ownsTable, type Scope } from '../scope/scope.js';
import { findOwnValue, removeValues } from '../scope/values.js';
import { existingRegistration } from './register.js';

function registrationToChange(scope: Scope, key: unknown): Found {
  return existingRegistration(assertUsable(scope, DISPOSING).table, checkKey(key));
}

function tableToChange(scope: Scope): BindingTable {
  return ownTable(assertUsable(scope, DISPOSING));
}

/** Lifts the override of a key, however it was spelt, and gives the keys that this changes. */
function liftOverride(table: BindingTable, key: Key): Key[] {
  const keys = synonyms(table, key);
  for (const each of keys) table.registry.deleteOverride(each);
  return keys;
}

export function override(scope: Scope, args: readonly unknown[]): void {
  const key = checkKey(args[0]);
  checkCount(args, 2, 2, 'override(key, value)');
  const table = tableToChange(scope);
  const keys = liftOverride(table, key);
  table.registry.addOverride(valueRegistration(key, args[1]));
  invalidateKeys(table, keys);
}

export function restore(scope: Scope, given: unknown): void {
  const key = given === undefined ? given : checkKey(given);
  const { table } = assertUsable(scope, DISPOSING);
  const overrides = ownsTable(scope) ? table.registry.overrides : undefined;
  if (!overrides) return;
  const overridden = key ? synonyms(table, key).filter((each) => overrides.has(each)) : [...overrides.keys()];
  const changed = overridden.flatMap((each) => liftOverride(table, each));
  if (changed.length) invalidateKeys(table, changed);
}

export async function release(scope: Scope, key: unknown): Promise<void> {
  const changed = key === undefined ? EVERYTHING : registrationToChange(scope, key).key;
  invalidateKeys(tableToChange(scope), [changed]);
  const errors: unknown[] = [];
  await disposeDropped(scope, SUCCEEDED, (error) => errors.push(error));
  if (errors.length) throw disposeFailed(errors, SUCCEEDED);
}

export function remove(scope: Scope, given: unknown): void {
  const { key, table: owner } = registrationToChange(scope, given);
  if (owner.level !== scope.depth && !findOwnValue(scope, key)) {
    throw invalidArgument(`${quote(key)} belongs to a parent`, 'Remove it there, or override it in this scope.', key);
  }
  const table = ownTable(scope);
  const keys = liftOverride(table, key);
  removeValues(scope, (each) => each === key);
  table.registry.delete(key);
  invalidateKeys(table, keys);
}

export function clear(scope: Scope): void {
  const table = tableToChange(scope);
  const { registrations, overrides, edits } = table.registry;
  const keys = [
    ...registrations.keys(),
    ...[...(overrides?.keys() ?? [])].flatMap((key) => synonyms(table, key)),
    ...[...(edits?.keys() ?? [])].map(({ key }) => key),
    ...removeValues(scope, () => true),
  ];
  table.registry.clear();
  invalidateKeys(table, keys);
}

/** A scope can edit only what it builds. */
function assertEditable(scope: Scope, found: Found): void {
  const { key, registration } = found;
  const { final, deepest }: AliasChain =
    registration.kind === 'alias' ? followAliases(scope.table, key) : { final: found, deepest: found.table };
  if (final?.registration.lifetime === 'singleton' && deepest.level !== scope.depth) {
    const remedy = 'Change it in the container that registered it, or shadow it in this scope.';
    throw invalidArgument(`${quote(key)} is a parent's singleton`, remedy, key);
  }
}

function addEdit(scope: Scope, key: unknown, parse: (found: Found) => Edit): void {
  const found = registrationToChange(scope, key);
  assertEditable(scope, found);
  const edit = parse(found);
  const table = ownTable(scope);
  table.registry.addEdits(found.registration, [edit]);
  invalidateKeys(table, [found.key]);
}

export function decorate(scope: Scope, key: unknown, decorator: unknown): void {
  addEdit(scope, key, (found) => parseDecorator(found.key, decorator));
}

export function rewire(scope: Scope, key: unknown, change: unknown): void {
  addEdit(scope, key, (found) => parseRewiring(edited(scope.table, found), change));
}

export function intercept(scope: Scope, given: unknown): void {
  const interceptor = checkFunction(given, 'The interceptor');
  const table = tableToChange(scope);
  table.registry.interceptors = [...table.registry.interceptors, interceptor];
  table.markChanged();
}

export function observe(scope: Scope, given: unknown): void {
  const observer = checkFunction(given, 'The observer');
  const table = tableToChange(scope);
  table.registry.observers = [...table.registry.observers, observer];
  table.markChanged();
}

export function strict(scope: Scope): void {
  tableToChange(scope).registry.isStrict = true;
}
