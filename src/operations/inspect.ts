// Questions that build nothing.
import { checkKey } from '../base/arguments.js';
import type { Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { declaredScopeValue, lookup, publicKeys } from '../bindings/lookup.js';
import { describe, type Graph } from '../graph/describe.js';
import { type Problem, validate as validateTable } from '../graph/validate.js';
import { hasScopedInstance } from '../scope/instances.js';
import { ownerScope } from '../scope/per.js';
import { assertUsable } from '../scope/refresh.js';
import type { Scope } from '../scope/scope.js';
import { findValue } from '../scope/values.js';

export function has(scope: Scope, key: unknown): boolean {
  return lookup(assertUsable(scope).table, checkKey(key)) !== undefined;
}

export function keys(scope: Scope): Key[] {
  return publicKeys(assertUsable(scope).table);
}

export function size(scope: Scope): number {
  const { registry, parent } = assertUsable(scope).table;
  return parent ? keys(scope).length : registry.registrations.size - (registry.privateByOrigin?.size ?? 0);
}

export function validate(scope: Scope): Problem[] {
  return validateTable(assertUsable(scope).table, scope.root.context !== undefined);
}

function isBuilt(scope: Scope, binding: Binding): boolean {
  if (binding.registration.kind === 'scopeValue') return findValue(scope, binding.key) !== undefined;
  const value = binding.per && declaredScopeValue(scope.table, binding.per);
  const owner = (value && ownerScope(scope, binding.home, value)) || scope;
  const cached = owner === scope ? binding : (owner.table.find(binding.key) as Binding);
  return cached.isCached || (cached.table === owner.table && hasScopedInstance(owner, cached));
}

export function graph(scope: Scope): Graph {
  return describe(assertUsable(scope).table, (binding) => isBuilt(scope, binding));
}
