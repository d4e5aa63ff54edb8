// `import`: copies another container's registrations. It checks everything, then writes.
import { wrongType } from '../base/arguments.js';
import { isObject, type Key } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { duplicateKey } from '../bindings/errors.js';
import { invalidateKeys } from '../bindings/invalidate.js';
import { editsOf, registrationOf, registrationsOf, type Found } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { assertUsable, ownTable } from '../scope/refresh.js';
import { DISPOSING, scopeOf, type Scope } from '../scope/scope.js';
import { ownRegistration, write } from './register.js';

/** The table of a container that may belong to the other build of the package. */
export function tableOfOther(other: unknown, role: string): BindingTable {
  if (!isObject(other) || !scopeOf(other)) throw wrongType(role, 'a Container of the same version', other);
  // Refreshes it, or refuses it if it is disposed, through its own build's code.
  (other as { has(key: Key): boolean }).has('container');
  return scopeOf(other).table;
}

export function importFrom(scope: Scope, other: unknown): void {
  const from = tableOfOther(other, 'What is imported');
  const arriving = [...registrationsOf(from).values()];
  assertUsable(scope, DISPOSING);
  for (const registration of arriving) {
    const own = ownRegistration(scope, registration.key);
    if (own && own !== registration && !(own.kind === 'scopeValue' && registration.kind === 'scopeValue')) {
      throw duplicateKey(registration.key, 'Register it in one module that both import, or remove one of them.');
    }
  }
  const table = ownTable(scope);
  for (const registration of arriving) {
    const { key } = registration;
    const own = ownRegistration(scope, key);
    const present = (own && table.registry.edits?.get(own)) ?? NONE;
    const added = editsOf(from, registrationOf(from, key) as Found).filter((edit) => !present.includes(edit));
    if (!own) write(table, registration, false);
    if (added.length) table.registry.addEdits(own ?? registration, added);
    if (added.length && own) invalidateKeys(table, [key]);
  }
}
