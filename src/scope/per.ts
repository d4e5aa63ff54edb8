// Which scope a service that is registered with `per` belongs to.
import type { Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import type { BindingTable } from '../bindings/table.js';
import { ownsTable, type Scope } from './scope.js';
import { ancestorAt } from './tree.js';
import { findOwnValue } from './values.js';

/** Whether the scope itself overrides or shadows a scope value. */
function replacesValue(scope: Scope, key: Key): boolean {
  const binding = ownsTable(scope) ? scope.table.find(key) : undefined;
  return binding !== undefined && binding.level === scope.depth && binding.registration.kind !== 'scopeValue';
}

/**
 * The nearest scope that brought or overrode the value `key`. If the service's table, `home`, is deeper than that, it is the
 * scope that registered it, as the scopes above know nothing of it.
 */
export function ownerScope(from: Scope, home: BindingTable, key: Key): Scope | undefined {
  for (let scope: Scope | undefined = from; scope !== undefined; scope = scope.parent) {
    if (findOwnValue(scope, key) === undefined && !replacesValue(scope, key)) continue;
    return scope.depth >= home.level ? scope : ancestorAt(from, home.level);
  }
  return undefined;
}

/** The owner's binding for the service. If the caller's table has another, that is to go stale with the owner's. */
export function ownerBinding(owner: Scope, binding: Binding): Binding {
  if (owner.table === binding.table) return binding;
  const shared = owner.table.find(binding.key) as Binding;
  binding.addKeylessEdge(shared);
  return shared;
}
