// Which keys `isolate` mocks, and the names under which a test gets the mocks.
import { isPrivateKey, type Key, nameOf, record, registeredKey, spellings } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { edited, followAliases, type Found, lookup, publicKeys, registrationsOf } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { buildGraph, declaredEdges } from '../graph/dependency-graph.js';
import type { KeyTranslator } from '../providers/injectable.js';
import { existingRegistration } from './register.js';

type Name = string | symbol;

/** A key, and if it is an alias, each key that it leads to. */
type AliasChain = readonly Key[];

/** What is built for real. */
export interface Selection {
  readonly unit: AliasChain;
  readonly real: readonly AliasChain[];
  /** What the unit's names mean, if it comes from a module that has private services. */
  readonly moduleKeys: KeyTranslator | undefined;
}

function aliasChain(table: BindingTable, key: Key): AliasChain {
  const chain = new Set([existingRegistration(table, key).key]);
  for (const each of chain) {
    const { kind, needs } = edited(table, lookup(table, each) as Found);
    const target = kind === 'alias' && typeof needs[0] !== 'object' && lookup(table, needs[0]);
    if (target) chain.add(target.key);
  }
  return [...chain];
}

/** Refuses a key that isn't registered. `real` is read as the unit would read it, so it may name private services. */
export function selectReal(table: BindingTable, key: Key, real: readonly Key[]): Selection {
  const unit = aliasChain(table, key);
  const moduleKeys = followAliases(table, key).end?.registration.provider?.moduleKeys;
  return { unit, real: real.map((each) => aliasChain(table, moduleKeys?.translate(each) ?? each)), moduleKeys };
}

export function realKeysOf({ unit, real }: Selection): Set<Key> {
  return new Set([unit, ...real].flat());
}

function needsMock(table: BindingTable, key: Key, realKeys: ReadonlySet<Key>): boolean {
  if (realKeys.has(key)) return false;
  const { kind, decorators } = edited(table, lookup(table, key) as Found);
  // A plain alias gives its target's mock. A decorated one would run its decorator on that mock.
  if (kind === 'alias' && decorators.length === 0) return false;
  const { end } = followAliases(table, key);
  return !end || (!realKeys.has(end.key) && ['service', 'factory'].includes(end.registration.kind));
}

/**
 * Has `mock` override every other service, since an opaque provider may ask for any, and every required need that
 * nothing registers.
 */
export function mockAllBut(table: BindingTable, selection: Selection, mock: (key: Key, name: string) => void): void {
  const realKeys = realKeysOf(selection);
  // Chosen before any is overridden, as an alias of a mock looks like an alias of a value.
  const mocked = [...registrationsOf(table).keys()].filter((key) => needsMock(table, key, realKeys));
  for (const key of mocked) mock(key, nameOf(key));
  for (const { key, optional } of buildGraph(table, realKeys).edges.flat()) {
    if (!optional && !lookup(table, key)) mock(key, nameOf(key));
  }
}

/** The property names that a key answers to in the container that registered it. */
function namesOf(key: Key): Name[] {
  return spellings(registeredKey(key)).filter((name) => typeof name !== 'function');
}

/** The keys that these services ask for by name. The members of a tag are nameless to them. */
function namedNeeds(table: BindingTable, consumers: readonly Key[]): Key[] {
  const edges = consumers.flatMap((key) => declaredEdges(table.find(key) as Binding));
  return edges.flatMap(({ key, kind }) => (kind === 'tagged' ? [] : [key]));
}

/** Each mock, value and override. Where two keys have one name, it means what it means to the unit. */
export function mocksByName(table: BindingTable, selection: Selection): object {
  const { unit, real, moduleKeys } = selection;
  const keysByName = new Map<Name, Key>();
  const overridden = [...(table.registry.overrides?.keys() ?? [])].filter((key) => !isPrivateKey(key));
  // Each of these loops overrules those before it.
  for (const name of [...publicKeys(table), ...overridden].flatMap(namesOf)) keysByName.set(name, name);
  for (const key of namedNeeds(table, real.flat())) for (const name of namesOf(key)) keysByName.set(name, key);
  for (const name of moduleKeys?.ownKeys.flatMap(namesOf) ?? [])
    keysByName.set(name, moduleKeys?.translate(name) ?? name);
  for (const key of namedNeeds(table, unit)) for (const name of namesOf(key)) keysByName.set(name, key);

  const realKeys = realKeysOf(selection);
  const given = [...keysByName].flatMap(([name, key]) => {
    const { end } = followAliases(table, key);
    return end?.registration.kind === 'value' && !realKeys.has(end.key)
      ? [{ name, value: end.registration.value }]
      : [];
  });
  // Frozen, because the unit would never see an assignment to it.
  return Object.freeze(
    record(
      given.map(({ name }) => name),
      given.map(({ value }) => value),
    ),
  );
}
