// `import`: copies another container's registrations. It checks everything, then writes.
import { wrongType } from '../base/arguments.js';
import { type Dependency, substituteKeys } from '../base/dependency.js';
import { isObject, isPrivateKey, type Key, registeredKey, spellings } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { describeModule, invalidArgument, quote } from '../base/messages.js';
import { duplicateKey } from '../bindings/errors.js';
import { invalidateKeys } from '../bindings/invalidate.js';
import { editsOf, type Found, registrationOf, registrationsOf, tablesDownTo } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { type Edit, needsOfEdit } from '../registry/edits.js';
import { ModuleKeys } from '../registry/modules.js';
import { injectablesOf, originOf, type Registration } from '../registry/registration.js';
import type { Registry } from '../registry/registry.js';
import { assertUsable, ownTable } from '../scope/refresh.js';
import { DISPOSING, ownsTable, type Scope, scopeOf } from '../scope/scope.js';
import { ownRegistration, write } from './register.js';

/** One registration on its way into the importer, with its edits. */
interface Arrival {
  readonly registration: Registration;
  readonly edits: readonly Edit[];
}

/** The table of a container that may belong to the other build of the package. */
export function tableOfOther(other: unknown, role: string): BindingTable {
  if (!isObject(other) || !scopeOf(other)) throw wrongType(role, 'a Container', other);
  // Refreshes it, or refuses it if it is disposed, through its own build's code.
  (other as { has(key: Key): boolean }).has('container');
  return scopeOf(other).table;
}

/** What the module's names are to mean in the importer. Nothing if it keeps nothing private. */
function privateKeysOf(from: BindingTable, root: Registry): ModuleKeys | undefined {
  if (!root.module) return undefined;
  const keys = new ModuleKeys(root.module);
  for (const registration of registrationsOf(from).values()) {
    if (!root.keepsPrivate(registration)) continue;
    for (const name of spellings(registration.key)) {
      const found = registrationOf(from, name)?.registration;
      if (found === registration) keys.add(name, registration.key);
      else if (found?.kind === 'ambiguous') keys.addAmbiguous(name);
    }
  }
  return keys.ownKeys.length ? keys : undefined;
}

/** What a module imported looks its needs up in the importer, where a private key would be another service or none. */
function assertNeedsArePublic(
  consumer: Key,
  needs: readonly Dependency[],
  keys: ModuleKeys,
  name: string | undefined,
): void {
  substituteKeys(needs, (key) => {
    if (!keys.isPrivate(key)) return undefined;
    const what = `${describeModule(name)} keeps ${quote(key)} private, but imports ${quote(consumer)}, which needs it`;
    throw invalidArgument(what, `Expose ${quote(key)}, or register it in the importer.`, key);
  });
}

function arrivalsFrom(from: BindingTable, importer: Registry): Arrival[] {
  const [{ registry: root }] = tablesDownTo(from);
  // A fork of the importing module is the same module, and hides nothing from it.
  const isSelf = root.module !== undefined && root.module === importer.module;
  const keys = isSelf ? undefined : privateKeysOf(from, root);
  const { module, name: moduleName } = root;
  return Array.from(registrationsOf(from).values(), (source) => {
    const edits = editsOf(from, registrationOf(from, source.key) as Found);
    if (isSelf) return { registration: source, edits };
    if (keys) {
      const importedNeeds = [
        ...(source.imported ? injectablesOf(source).flatMap(({ needs }) => needs) : NONE),
        ...edits.filter(({ origin }) => origin).flatMap(needsOfEdit),
      ];
      assertNeedsArePublic(source.key, importedNeeds, keys, moduleName);
    }
    const imported = { origin: source, module, moduleName, isTranslated: keys !== undefined };
    return {
      registration: source.imported ? source : { ...(keys?.translateRegistration(source) ?? source), imported },
      edits: edits.map((edit) => (edit.origin ? edit : { ...(keys?.translateEdit(edit) ?? edit), origin: edit })),
    };
  });
}

/** Whether two copies of one registration could mean different things by their needs. */
function haveDifferentModules({ imported: a }: Registration, { imported: b }: Registration): boolean {
  if (a?.module === b?.module) return false;
  return !!((a?.module && b?.module) || a?.isTranslated || b?.isTranslated);
}

function assertNoConflict(scope: Scope, arriving: Registration): void {
  const { key, kind, imported } = arriving;
  const origin = originOf(arriving);
  const sameKey = ownRegistration(scope, key);
  if (kind === 'scopeValue' && sameKey?.kind === 'scopeValue') return;
  if (sameKey && originOf(sameKey) !== origin) {
    const remedy = isPrivateKey(key)
      ? 'Two forks of its module register it differently: import only one.'
      : 'Register it in one module that both import, or remove one of them.';
    throw duplicateKey(key, remedy);
  }
  const asPrivate = ownsTable(scope) ? scope.table.registry.privateByOrigin?.get(origin) : undefined;
  for (const earlier of [asPrivate, ownRegistration(scope, origin.key)]) {
    if (!earlier || originOf(earlier) !== origin) continue;
    if (earlier.key === key && !haveDifferentModules(earlier, arriving)) continue;
    const how = isPrivateKey(earlier.key) === isPrivateKey(key) ? 'from two modules' : 'as both public and private';
    const module = describeModule(imported?.moduleName ?? earlier.imported?.moduleName);
    throw duplicateKey(
      registeredKey(key),
      `${module} would bring it in ${how}. Register it in one module that the others import.`,
    );
  }
}

export function importFrom(scope: Scope, other: unknown): void {
  const from = tableOfOther(other, 'What is imported');
  const arrivals = arrivalsFrom(from, assertUsable(scope, DISPOSING).table.registry);
  for (const { registration } of arrivals) assertNoConflict(scope, registration);
  const table = ownTable(scope);
  for (const { registration, edits } of arrivals) {
    const own = ownRegistration(scope, registration.key);
    const present = ((own && table.registry.edits?.get(own)) ?? NONE).map((edit) => edit.origin ?? edit);
    const added = edits.filter((edit) => !present.includes(edit.origin ?? edit));
    if (!own) write(table, registration, false);
    if (added.length) table.registry.addEdits(own ?? registration, added);
    if (added.length && own) invalidateKeys(table, [registration.key]);
  }
}
