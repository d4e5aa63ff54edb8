import { wrongType } from './arguments.js';
import { isKey, isPlainObject, type Key, record } from './keys.js';
import { invalidArgument } from './messages.js';

/** A registered symbol, so that each build of the package knows the other's helpers. */
export const HELPER = Symbol.for('mortise-di.helper');

export type Helper =
  | { readonly [HELPER]: 'literal'; readonly of: unknown }
  | { readonly [HELPER]: 'tagged'; readonly of: string }
  | { readonly [HELPER]: 'optional'; readonly of: Key }
  | { readonly [HELPER]: 'lazy' | 'ambient'; readonly of: Dependency; readonly getter?: unknown };

export type Group = readonly Dependency[] | { readonly [name: string | symbol]: Dependency };
export type Dependency = Key | Helper | Group;

/** `getter` is the code that an `ambient` helper brings with it. */
export function helper(kind: Helper[typeof HELPER], of: unknown, getter?: unknown): Helper {
  return Object.freeze({ [HELPER]: kind, of, getter }) as Helper;
}

export function isHelper(value: unknown): value is Helper {
  return typeof value === 'object' && value !== null && HELPER in value;
}

export function isOptional(value: unknown): value is Helper & { readonly of: Key } {
  return isHelper(value) && value[HELPER] === 'optional';
}

export function membersOf(group: Group): readonly Dependency[] {
  return Array.isArray(group) ? group : Reflect.ownKeys(group).map((name) => Reflect.get(group, name));
}

/** An array or object shaped like `group`, of these members. */
export function regroup(group: Group, members: unknown[]): unknown {
  return Array.isArray(group) ? members : record(Reflect.ownKeys(group), members);
}

/** The one key that a dependency stands for, through any helpers. */
export function keyOf(dependency: Dependency): Key | undefined {
  if (typeof dependency !== 'object') return dependency;
  if (!isHelper(dependency) || dependency[HELPER] === 'literal' || dependency[HELPER] === 'tagged') return undefined;
  return keyOf(dependency.of);
}

/** Returns a copy, so that a later change to the caller's array or object changes nothing. */
export function checkDependency(value: unknown, owner?: Key, depth = 0): Dependency {
  if (isKey(value)) return value;
  if (depth > 32) throw invalidArgument('A dependency is nested too deeply', 'Wrap data in literal(value).', owner);
  if (Array.isArray(value)) {
    const list = new Array<Dependency>(value.length);
    for (let i = 0; i < list.length; i++) list[i] = checkDependency(value[i], owner, depth + 1);
    return list;
  }
  if (isHelper(value)) return value;
  if (!isPlainObject(value))
    throw wrongType('A dependency', 'a key, or literal(value) for a fixed value', value, owner);
  return regroup(value as Group, checkDependency(membersOf(value as Group), owner, depth) as Dependency[]) as Group;
}

/** What `dependency` becomes when the keys in it are replaced. Helpers stay, so a lazy dependency is still lazy. */
export function substituteKeys(dependency: Dependency, targetOf: (key: Key) => Dependency | undefined): Dependency {
  if (typeof dependency !== 'object') return targetOf(dependency) ?? dependency;
  if (!isHelper(dependency)) {
    const members = membersOf(dependency).map((member) => substituteKeys(member, targetOf));
    return regroup(dependency, members) as Group;
  }
  if (dependency[HELPER] === 'literal' || dependency[HELPER] === 'tagged') return dependency;
  const inner = substituteKeys(dependency.of, targetOf);
  return dependency[HELPER] === 'optional' && typeof inner === 'object'
    ? inner
    : ({ ...dependency, of: inner } as Helper);
}
