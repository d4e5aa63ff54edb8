// Questions that build nothing.
import { checkKey } from '../base/arguments.js';
import type { Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { lookup, registrationsOf } from '../bindings/lookup.js';
import { describe, type Graph } from '../graph/describe.js';
import { validate as validateTable, type Problem } from '../graph/validate.js';
import { hasScopedInstance } from '../scope/instances.js';
import { assertUsable } from '../scope/refresh.js';
import type { Scope } from '../scope/scope.js';
import { findValue } from '../scope/values.js';

export function has(scope: Scope, key: unknown): boolean {
  return !!lookup(assertUsable(scope).table, checkKey(key));
}

export function keys(scope: Scope): Key[] {
  return [...registrationsOf(assertUsable(scope).table).keys()];
}

export function size(scope: Scope): number {
  return registrationsOf(assertUsable(scope).table).size;
}

export function validate(scope: Scope): Problem[] {
  return validateTable(assertUsable(scope).table, !!scope.root.context);
}

export function graph(scope: Scope): Graph {
  function isBuilt(binding: Binding): boolean {
    if (binding.registration.kind === 'scopeValue') return !!findValue(scope, binding.key);
    return binding.isCached || (binding.table === scope.table && hasScopedInstance(scope, binding));
  }
  return describe(assertUsable(scope).table, isBuilt);
}
