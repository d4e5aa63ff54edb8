// Adding registrations. Each call checks everything, then writes.
import { isContainerKey, type Key, spellings } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { invalidArgument, quote } from '../base/messages.js';
import { ambiguousKey, duplicateKey, hintFor, missingKey } from '../bindings/errors.js';
import { invalidateKeys } from '../bindings/invalidate.js';
import { tagKey } from '../bindings/link.js';
import { type Found, registrationOf, synonyms } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { type Registration, revised } from '../registry/registration.js';
import { Disposable, DisposableDetails, track } from '../scope/disposables.js';
import { assertUsable, ownTable } from '../scope/refresh.js';
import { DISPOSING, ownsTable, type Scope } from '../scope/scope.js';
import { addValue, findOwnValue, removeValues } from '../scope/values.js';

/** The registration that a change is to apply to. */
export function existingRegistration(table: BindingTable, key: Key, hint = ''): Found {
  const found = registrationOf(table, key);
  if (!found) throw missingKey([key], hintFor(table, key) + hint);
  if (found.registration.kind === 'ambiguous') throw ambiguousKey([key]);
  return found;
}

export function ownRegistration(scope: Scope, key: Key): Registration | undefined {
  return ownsTable(scope) ? scope.table.registry.registrations.get(key) : undefined;
}

/** A plain registration drops nothing, but may change what a key or a name gives from now on. */
export function write(table: BindingTable, registration: Registration, replaces = registration.options.replace): void {
  const { key, options } = registration;
  const { registry, byKey } = table;
  registry.set(registration, !replaces);
  if (replaces) return invalidateKeys(table, [...synonyms(table, key), ...(options.tags ?? NONE).map(tagKey)]);
  table.markChanged();
  if (byKey.size && (registry.overrides || spellings(key).some((each) => byKey.has(each)))) table.forgetChangedKeys();
}

/** Refuses a registration, or gives the one to write: one that replaces a class by its name takes the class's key. */
function admit(scope: Scope, registration: Registration, batch?: ReadonlySet<Key>): Registration {
  const { key, options } = registration;
  if (typeof key === 'function' && isContainerKey(key)) throw duplicateKey(key, 'Use another key.');
  if (!options.replace) {
    if (batch?.has(key) || ownRegistration(scope, key)) throw duplicateKey(key);
    return registration;
  }
  if (batch?.has(key)) return registration;
  return revised(registration, {
    key: existingRegistration(scope.table, key, 'Leave out replace for a new key. ').key,
  });
}

export function register(scope: Scope, registration: Registration): void {
  const admitted = admit(assertUsable(scope, DISPOSING), registration);
  write(ownTable(scope), admitted);
}

export function registerAll(scope: Scope, registrations: readonly Registration[]): void {
  assertUsable(scope, DISPOSING);
  const batch = new Set<Key>();
  const admitted = registrations.map((each) => {
    const registration = admit(scope, each, batch);
    batch.add(registration.key);
    return registration;
  });
  for (const registration of admitted) write(ownTable(scope), registration);
}

/** A scope value needs no table of its own, so a middleware can supply one on every request. */
function supplyScopeValue(scope: Scope, key: Key, { value, options }: Registration): void {
  if (options.tags) {
    throw invalidArgument(`${quote(key)} is a scope value`, 'Leave out tags, or register a scoped service.', key);
  }
  if (findOwnValue(scope, key)) {
    if (!options.replace) throw duplicateKey(key);
    removeValues(scope, (each) => each === key);
  }
  addValue(scope, key, value);
  // Only a scope with extras can have been built without the value, or have children that were.
  if (scope.extras) scope.root.revision++;
  if (options.replace) invalidateKeys(ownTable(scope), [key]);
}

export function registerValue(scope: Scope, registration: Registration): void {
  const { key, value, options } = registration;
  const declared = assertUsable(scope, DISPOSING).parent && registrationOf(scope.table, key);
  const isScopeValue = declared?.registration.kind === 'scopeValue';
  if (isScopeValue) supplyScopeValue(scope, declared.key, registration);
  else register(scope, registration);
  if (!options.dispose) return;
  // Tracked here and now, not by the registration, which forks and importers share.
  const disposable = new Disposable(undefined, value, options.dispose);
  disposable.details = new DisposableDetails(
    isScopeValue ? revised(registration, { lifetime: 'scoped' }) : registration,
    [value as object],
  );
  track(scope, disposable);
}
