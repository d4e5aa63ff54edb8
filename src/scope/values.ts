// The values that a scope brings, such as the current user.
import type { Key } from '../base/keys.js';
import { lookup } from '../bindings/lookup.js';
import type { Scope } from './scope.js';

/** A scope has few, so a list is smaller and quicker than a map. It is never changed in place, as forks share it. */
export interface ScopeValue {
  readonly key: Key;
  readonly value: unknown;
  readonly next: ScopeValue | undefined;
}

export function findOwnValue(scope: Scope, key: Key): ScopeValue | undefined {
  let entry = scope.scopeValues;
  while (entry && entry.key !== key) entry = entry.next;
  return entry;
}

/** The nearest value for a declared key. */
export function findValue(from: Scope, key: Key): ScopeValue | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const entry = findOwnValue(scope, key);
    if (entry) return entry;
  }
  return undefined;
}

/** Whether `key` is a declared scope value that the scope has no value for. */
export function lacksValue(scope: Scope, key: Key): boolean {
  return !findValue(scope, key) && lookup(scope.table, key)?.registration.kind === 'scopeValue';
}

export function hasAsValue(scope: Scope, object: unknown): boolean {
  let entry = scope.scopeValues;
  while (entry && entry.value !== object) entry = entry.next;
  return entry !== undefined;
}

export function addValue(scope: Scope, key: Key, value: unknown): void {
  scope.scopeValues = { key, value, next: scope.scopeValues };
}

/** Removes the scope's own values whose keys pass a test, and gives those keys. */
export function removeValues(scope: Scope, test: (key: Key) => boolean): Key[] {
  const entries: ScopeValue[] = [];
  for (let entry = scope.scopeValues; entry; entry = entry.next) entries.unshift(entry);
  scope.scopeValues = undefined;
  for (const { key, value } of entries) if (!test(key)) addValue(scope, key, value);
  return entries.map(({ key }) => key).filter(test);
}

export function copyValues(from: Scope, to: Scope): void {
  to.scopeValues = from.scopeValues;
}
