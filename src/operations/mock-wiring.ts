// Which keys `isolate` mocks, and the names under which a test gets the mocks.
import { nameOf, record, spellings, type Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { edited, followAliases, lookup, registrationsOf, type Found } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { buildGraph, declaredEdges } from '../graph/dependency-graph.js';
import { existingRegistration } from './register.js';

type Name = string | symbol;

/** A key, and if it is an alias, each key that it leads to. */
type AliasChain = readonly Key[];

/** What is built for real. */
export interface Selection {
  readonly unit: AliasChain;
  readonly real: readonly AliasChain[];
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

/** Refuses a key that isn't registered. */
export function selectReal(table: BindingTable, key: Key, real: readonly Key[]): Selection {
  return { unit: aliasChain(table, key), real: real.map((each) => aliasChain(table, each)) };
}

export function realKeysOf({ unit, real }: Selection): Set<Key> {
  return new Set([unit, ...real].flat());
}

function needsMock(table: BindingTable, key: Key, realKeys: ReadonlySet<Key>): boolean {
  if (realKeys.has(key)) return false;
  const { kind, decorators } = edited(table, lookup(table, key) as Found);
  // A plain alias gives its target's mock. A decorated one would run its decorator on that mock.
  if (kind === 'alias' && decorators.length === 0) return false;
  const { final } = followAliases(table, key);
  return !final || (!realKeys.has(final.key) && ['service', 'factory'].includes(final.registration.kind));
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

/** The property names that a key answers to. */
function namesOf(key: Key): Name[] {
  return spellings(key).filter((name) => typeof name !== 'function');
}

/** The keys that these services ask for by name. The members of a tag are nameless to them. */
function namedNeeds(table: BindingTable, consumers: readonly Key[]): Key[] {
  const edges = consumers.flatMap((key) => declaredEdges(table.bindingFor(key) as Binding));
  return edges.flatMap(({ key, kind }) => (kind === 'tagged' ? [] : [key]));
}

/** Each mock, value and override. Where two keys have one name, it means what it means to the unit. */
export function mocksByName(table: BindingTable, selection: Selection): object {
  const { unit, real } = selection;
  const keysByName = new Map<Name, Key>();
  const overridden = table.registry.overrides?.keys() ?? [];
  // Each of these loops overrules those before it.
  for (const name of [...registrationsOf(table).keys(), ...overridden].flatMap(namesOf)) keysByName.set(name, name);
  for (const key of namedNeeds(table, real.flat())) for (const name of namesOf(key)) keysByName.set(name, key);
  for (const key of namedNeeds(table, unit)) for (const name of namesOf(key)) keysByName.set(name, key);

  const realKeys = realKeysOf(selection);
  const given = [...keysByName].flatMap(([name, key]) => {
    const { final } = followAliases(table, key);
    return final?.registration.kind === 'value' && !realKeys.has(final.key)
      ? [{ name, value: final.registration.value }]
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
