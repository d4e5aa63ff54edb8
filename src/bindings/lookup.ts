// What a key means to a container: the rules of shadowing, derived names, overrides and aliases.
import { withAncestors } from '../base/ancestors.js';
import { derivedNames, isContainerKey, spellings, type Key } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { NO_OPTIONS } from '../base/options.js';
import type { Lifetime } from '../base/public-types.js';
import { applyEdit, type Edit } from '../registry/edits.js';
import { createRegistration, type Registration } from '../registry/registration.js';
import type { BindingTable } from './table.js';

const CONTAINER = /* @__PURE__ */ createRegistration('container', 'container', 'transient', NO_OPTIONS);

export interface Found {
  readonly registration: Registration;
  /** The key that it is registered under, which may be the class behind a name. */
  readonly key: Key;
  /** The table that it was given to. */
  readonly table: BindingTable;
}

/** Everything about a key that a binding is made from. */
export interface Definition {
  readonly key: Key;
  /** The registration or override, which came from the table at `level`. */
  readonly source: Registration;
  readonly level: number;
  /** `source`, decorated and rewired. */
  readonly registration: Registration;
  readonly lifetime: Lifetime;
  /** The table whose container keeps the instance, if it is a singleton. */
  readonly home: BindingTable;
  /** For a decorated alias, the registration that it wraps. */
  readonly wrapped: Registration | undefined;
}

/** The nearest registration that answers to `key`, whether or not it is overridden. */
export function registrationOf(from: BindingTable, key: Key): Found | undefined {
  for (let table: BindingTable | undefined = from; table; table = table.parent) {
    const registration = table.registry.get(key);
    if (registration) return { registration, key: registration.key, table };
  }
  return undefined;
}

/** Every key that means the same as `key` in this table. */
export function synonyms(table: BindingTable, key: Key): Key[] {
  const main = registrationOf(table, key)?.key ?? key;
  return spellings(main).filter((each) => (registrationOf(table, each)?.key ?? main) === main);
}

function overrideOf(table: BindingTable, key: Key, registered: Found | undefined): Registration | undefined {
  const { overrides } = table.registry;
  if (!overrides) return undefined;
  if (typeof key === 'function') {
    for (const synonym of synonyms(table, key)) if (overrides.has(synonym)) return overrides.get(synonym);
  }
  if (typeof key === 'function' || registered || overrides.has(key)) return overrides.get(key);
  // An overridden class that nothing registers answers to its names too.
  for (const override of overrides.values()) if (spellings(override.key).includes(key)) return override;
  return undefined;
}

/** What answers to a key: the nearest override or registration, or else the built-in `container`. */
export function lookup(from: BindingTable, asked: Key): Found | undefined {
  const registered = registrationOf(from, asked);
  const key = registered?.key ?? asked;
  for (let table: BindingTable | undefined = from; table; table = table.parent) {
    const registration = overrideOf(table, key, registered);
    if (registration) return { registration, key, table };
    if (table === registered?.table) return registered;
  }
  return isContainerKey(key) ? { registration: CONTAINER, key, table: from } : undefined;
}

/** The edits of a registration, from the table that has it down to this one. */
export function editsOf(from: BindingTable, found: Found): readonly Edit[] {
  let edits: readonly Edit[] = NONE;
  for (let table: BindingTable | undefined = from; table; table = table === found.table ? undefined : table.parent) {
    const own = table.registry.edits?.get(found.registration);
    if (own) edits = [...own, ...edits];
  }
  return edits;
}

export function edited(table: BindingTable, found: Found): Registration {
  let { registration } = found;
  for (const edit of editsOf(table, found)) registration = applyEdit(registration, edit);
  return registration;
}

/** Every registration that the table sees, parents first, a shadowed key once. */
export function registrationsOf(table: BindingTable): ReadonlyMap<Key, Registration> {
  if (!table.parent) return table.registry.registrations;
  return new Map(withAncestors(table).flatMap(({ registry }) => [...registry.registrations]));
}

/** Every key as a deps object lists it: a class by its lower-camel name. */
export function knownNames(table: BindingTable): (string | symbol)[] {
  const names = [...registrationsOf(table).keys()].flatMap((key) =>
    typeof key === 'function' ? derivedNames(key).slice(0, 1) : key,
  );
  return [...new Set(names)];
}

export interface AliasChain {
  /** What it ends at. A registration that is no alias is its own end. */
  readonly final: Found | undefined;
  /** The deepest table that registered, overrode or edited something on the way. */
  readonly deepest: BindingTable;
}

export function followAliases(table: BindingTable, key: Key): AliasChain {
  const seen = new Set<Registration>();
  let end = lookup(table, key);
  let deepest = end?.table ?? table;
  while (end) {
    const { registration } = end;
    if (end.table.level > deepest.level) deepest = end.table;
    for (let at = table; at.level > deepest.level; at = at.parent as BindingTable) {
      if (at.registry.edits?.has(registration)) deepest = at;
    }
    if (registration.kind !== 'alias' || seen.has(registration)) break;
    seen.add(registration);
    const [target] = edited(table, end).needs;
    end = typeof target === 'object' ? undefined : lookup(table, target);
  }
  return { final: end, deepest };
}

export function definitionOf(table: BindingTable, found: Found): Definition {
  const { key, registration: source } = found;
  const registration = edited(table, found);
  // A decorated alias must keep its wrapper for as long as the service inside it, and in the same container.
  const isWrapper = registration.kind === 'alias' && registration.decorators.length > 0;
  const chain = isWrapper ? followAliases(table, key) : undefined;
  const wrapped = chain && (chain.final?.registration ?? source);
  const { lifetime } = wrapped ?? registration;
  return {
    key,
    source,
    level: found.table.level,
    registration,
    lifetime,
    home: chain?.deepest ?? found.table,
    wrapped,
  };
}

/** Whether two definitions of a key stand for the same service. Edits don't count: they invalidate the binding. */
export function isSameService(a: Definition, b: Definition): boolean {
  if (a.source !== b.source || a.level !== b.level || a.wrapped !== b.wrapped) return false;
  return !a.wrapped || a.home === b.home;
}
