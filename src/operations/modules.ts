// `expose`, and finding the key that an override of a module's service is to use.
import { checkKey, checkOptions } from '../base/arguments.js';
import { type Dependency, substituteKeys } from '../base/dependency.js';
import { type Key, spellings } from '../base/keys.js';
import { containerError, describeModule, invalidArgument, quote } from '../base/messages.js';
import { ambiguousKey, hintFor, missingKey, privateNamesake } from '../bindings/errors.js';
import { edited, type Found, lookup, registrationOf, registrationsOf, tablesDownTo } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { privateKeyOf } from '../registry/modules.js';
import { injectablesOf } from '../registry/registration.js';
import { assertUsable } from '../scope/refresh.js';
import { DISPOSING, type Scope } from '../scope/scope.js';
import { tableOfOther } from './import.js';
import { existingRegistration } from './register.js';

export function expose(scope: Scope, keys: readonly unknown[]): void {
  const { table, parent } = assertUsable(scope, DISPOSING);
  if (parent)
    throw invalidArgument(
      "A scope isn't a module, so it can't expose anything",
      'Call expose() on the root container.',
    );
  table.registry.expose(keys.map((key) => existingRegistration(table, checkKey(key)).key));
}

/** Whether some registration declares a need for a key. */
function isNeeded(table: BindingTable, key: Key): boolean {
  const names = spellings(key);
  const needs: Dependency[] = [...registrationsOf(table).keys()]
    .flatMap((each) => injectablesOf(edited(table, registrationOf(table, each) as Found)))
    .flatMap((injectable) => injectable.needs);
  let isFound = false;
  substituteKeys(needs, (need) => void (isFound ||= names.includes(need)));
  return isFound;
}

/** The importer's key for what `key` means in a module. */
function keyInModule(table: BindingTable, key: Key, moduleTable: BindingTable): Key {
  const [{ registry }] = tablesDownTo(moduleTable);
  const found = registrationOf(moduleTable, key);
  if (!found) {
    const what = `${describeModule(registry.name)} registers nothing as ${quote(key)}`;
    throw containerError('MISSING_KEY', [key], what, `${hintFor(moduleTable, key)}Correct the key or the module.`);
  }
  if (found.registration.kind === 'ambiguous') throw ambiguousKey([key]);
  const { module } = registry;
  // On the module and its forks, its own keys are visible.
  if (!module || module === tablesDownTo(table)[0].registry.module) return found.key;
  const privateKey = privateKeyOf(module, found.key);
  return registrationOf(table, privateKey) || registry.keepsPrivate(found.registration) ? privateKey : found.key;
}

/** `options` are those of `override`. */
export function keyToOverride(table: BindingTable, key: Key, options: unknown): Key {
  const { module } = checkOptions(options, ['module'], key);
  if (module !== undefined) return keyInModule(table, key, tableOfOther(module, 'The module option'));
  if (options !== undefined)
    throw invalidArgument('Too many arguments', 'Call override(key, value), or add { module }.', key);
  // An override may come before its registration. But if only a private service has the name, it would do nothing.
  if (!lookup(table, key) && privateNamesake(table, key) && !isNeeded(table, key))
    throw missingKey([key], hintFor(table, key));
  return key;
}
