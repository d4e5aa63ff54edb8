// Copying another container's registrations.
import { wrongType } from '../base/arguments.js';
import { isObject, type Key } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { duplicateKey } from '../bindings/errors.js';
import { invalidateKeys } from '../bindings/invalidate.js';
import { editsOf, type Found, registrationOf, registrationsOf } from '../bindings/lookup.js';
import { assertUsable, ownTable } from '../scope/refresh.js';
import { DISPOSING, type Scope, scopeOf } from '../scope/scope.js';
import { ownRegistration, write } from './register.js';

export function importFrom(scope: Scope, other: unknown): void {
  if (!isObject(other) || !scopeOf(other)) throw wrongType('What is imported', 'a Container', other);
  // Refreshes it through its own method, since it may belong to the other build of the package.
  (other as { has(key: Key): boolean }).has('container');
  const from = scopeOf(other).table;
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
    const had = (own && table.registry.edits?.get(own)) ?? NONE;
    const edits = editsOf(from, registrationOf(from, key) as Found).filter((edit) => !had.includes(edit));
    if (!own) write(table, registration, false);
    if (edits.length) table.registry.addEdits(own ?? registration, edits);
    if (edits.length && own) invalidateKeys(table, [key]);
  }
}
