// Reads the keys, types, lifetimes and needs of the base from its type. The base is never run.
import { resolve } from 'node:path';
import ts from 'typescript';
import { CommandError } from '../errors';
import { showPath } from '../terminal';
import { type BaseCall, readBaseCalls } from './base-calls';
import type { Export, Need, Service } from './model';
import { isReference, locationOf, membersOfUnion, resolveAlias } from './symbols';

export interface Base {
  exported: Export;
  at: ts.Node;
  services: Service[];
  /** The names in `new Container<Services>()` that the chain doesn't register, with their types. */
  declaredOnly: Map<string, ts.Type>;
  /** The classes and functions that the base provides, each with its key. */
  provided: Map<ts.Symbol, string>;
}

const LIFETIMES: Record<string, Service['lifetime'] | undefined> = {
  singleton: 'singleton',
  scoped: 'scoped',
  transient: 'transient',
  alias: 'transient',
  declared: 'scopeValue',
  // An override of a key that is yet to be registered.
  standIn: undefined,
};

function findContainer(checker: ts.TypeChecker, source: ts.SourceFile): ts.Symbol {
  const module = checker.getSymbolAtLocation(source);
  const containers = (module ? checker.getExportsOfModule(module) : []).filter((each) => {
    const value = resolveAlias(checker, each);
    return value.flags & ts.SymbolFlags.Value && checker.getTypeOfSymbol(value).getProperty('~types');
  });
  const chosen = containers.length === 1 ? containers[0] : containers.find(({ name }) => name === 'base');
  if (chosen) return chosen;
  const file = showPath(source.fileName);
  throw new CommandError(
    containers.length === 0
      ? `${file} exports no container. Write: export const base = new Container().strict()…`
      : `${file} exports several containers (${containers.map(({ name }) => name).join(', ')}). Name one of them base.`,
  );
}

/** The type of one member of an `Entry` or a `Need`. */
function field(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type {
  const member = type.getProperty(name);
  return member ? checker.getTypeOfSymbol(member) : checker.getNeverType();
}

function stringsIn(type: ts.Type): string[] {
  return membersOfUnion(type).flatMap((member) => (member.isStringLiteral() ? member.value : []));
}

function needsOf(checker: ts.TypeChecker, entry: ts.Type): Need[] {
  const needs = membersOfUnion(field(checker, entry, 'needs')).flatMap((need) => {
    const marks = stringsIn(field(checker, need, 'how'));
    const how = (['ambient', 'lazy'] as const).find((mark) => marks.includes(mark)) ?? 'direct';
    return stringsIn(field(checker, need, 'key')).map((key): Need => ({ key, how }));
  });
  return needs.sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** A need that may not be real is no proof of a cycle. `validate()` finds the cycles that are. */
const withoutOrder = (need: Need): Need => (need.how === 'direct' ? { ...need, how: 'lazy' } : need);

/** Undefined for an entry that registers nothing. Throws `refuse`'s error for one that can't be read. */
function serviceOf(
  checker: ts.TypeChecker,
  entry: ts.Type,
  callOf: (key: string) => BaseCall,
  refuse: (what: string) => never,
): Service | undefined {
  const keyType = field(checker, entry, 'key');
  if (!keyType.isStringLiteral()) return refuse(`has a key of the type ${checker.typeToString(keyType)}`);
  const key = keyType.value;
  const [kind] = stringsIn(field(checker, entry, 'kind'));
  if (!(kind in LIFETIMES)) return refuse(`doesn't show the lifetime of ${key} in its type`);
  const lifetime = LIFETIMES[kind];
  if (!lifetime) return undefined;

  const { at, reads = [], aliasOf, hasSharedNeeds } = callOf(key);
  const needs = needsOf(checker, entry);
  needs.push(...reads.map((read): Need => ({ key: read, how: 'lazy' })));
  const type = field(checker, entry, 'type');
  const service = { key, lifetime, needs: hasSharedNeeds ? needs.map(withoutOrder) : needs, at };
  if (kind !== 'alias') return { ...service, type, aliasOf };
  // In the place of a type, an alias has the key of its target.
  if (!type.isStringLiteral()) return refuse(`makes ${key} an alias of ${checker.typeToString(type)}`);
  return { ...service, type: undefined, aliasOf: type.value };
}

export function readBase(checker: ts.TypeChecker, source: ts.SourceFile): Base {
  const exported = findContainer(checker, source);
  const value = resolveAlias(checker, exported);
  const at = value.valueDeclaration ?? source;
  const refuse = (what: string): never => {
    throw new CommandError(
      `${locationOf(at)} The base ${what}. It must be one chain of calls on new Container(), with string keys and no annotation.`,
    );
  };

  const types = field(checker, checker.getTypeOfSymbol(value), '~types').getCallSignatures()[0]?.getReturnType();
  if (!types || !isReference(types)) return refuse("has a type that can't be read");
  const [declarations, entries] = checker.getTypeArguments(types);
  if (declarations.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Any) || declarations.getStringIndexType()) {
    refuse("may hold names that its type doesn't list");
  }

  const calls = readBaseCalls(checker, at.getSourceFile());
  const callOf = (key: string): BaseCall => calls.get(key) ?? { at };
  const services = membersOfUnion(entries)
    .flatMap((entry) => serviceOf(checker, entry, callOf, refuse) ?? [])
    // The order of a union's members depends on what the compiler looked at first.
    .sort((a, b) => (a.key < b.key ? -1 : 1));

  const declaredOnly = new Map(declarations.getProperties().map((each) => [each.name, checker.getTypeOfSymbol(each)]));
  const provided = new Map<ts.Symbol, string>();
  for (const service of services) {
    for (const symbol of [service.type?.getSymbol(), callOf(service.key).provider]) {
      if (symbol && !provided.has(symbol)) provided.set(symbol, service.key);
    }
    service.type = declaredOnly.get(service.key) ?? service.type;
    declaredOnly.delete(service.key);
  }
  return { exported: { file: resolve(source.fileName), name: exported.name }, at, services, declaredOnly, provided };
}
