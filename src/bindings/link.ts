// A link is a dependency with its keys looked up in one table. The interpreter, the validator and plans all read links,
// so this is the only file that turns a dependency into what it stands for.
import { type Dependency, type Group, HELPER, type Helper, isHelper, membersOf } from '../base/dependency.js';
import type { Key } from '../base/keys.js';
import type { Binding } from './binding.js';
import { followAliases } from './lookup.js';
import type { BindingTable } from './table.js';

/** A link that a later registration may outdate, so it keeps what is needed to link it again. */
interface Relinkable {
  readonly dependency: Dependency;
  /** The version of the table that it was made from. */
  readonly version: number;
}

export interface MissingLink extends Relinkable {
  readonly kind: 'missing';
  readonly key: Key;
}

export interface OptionalLink extends Relinkable {
  readonly kind: 'optional';
  readonly key: Key;
  readonly target: Binding | undefined;
  /** The scope value that the key leads to, if it does: only a scope can tell whether that is there. */
  readonly scopeValueKey: Key | undefined;
}

/** An array or object of dependencies, or the members of a tag. */
export interface GroupLink extends Relinkable {
  readonly kind: 'group';
  readonly tag: string | undefined;
  /** The array or object that the result is shaped like. */
  readonly shape: Group;
  readonly needs: readonly Dependency[];
  readonly members: readonly Link[];
}

export interface DeferredLink {
  readonly kind: 'lazy' | 'ambient';
  /** What its function resolves. That is linked anew at each call; `target` is for the validator. */
  readonly of: Dependency;
  readonly target: Link;
  /** For `ambient`, the code that makes that function: see resolution/ambient.ts. */
  readonly getter: unknown;
}

export interface LiteralLink {
  readonly kind: 'literal';
  readonly value: unknown;
}

export type Link = Binding | MissingLink | OptionalLink | GroupLink | DeferredLink | LiteralLink;

/** Stands for a tag among keys, where edges and changes are recorded. */
export function tagKey(tag: string): symbol {
  return Symbol.for(`mortise-di.tag.${tag}`);
}

/** The declared scope value that a binding gives, itself or through aliases. */
function scopeValueBehind(table: BindingTable, { key, registration: { kind } }: Binding): Key | undefined {
  if (kind !== 'alias') return kind === 'scopeValue' ? key : undefined;
  const { final } = followAliases(table, key);
  return final?.registration.kind === 'scopeValue' ? final.key : undefined;
}

function linkGroup(table: BindingTable, dependency: Dependency, shape: Group, tag?: string): GroupLink {
  const needs = membersOf(shape);
  return { kind: 'group', dependency, version: table.version, tag, shape, needs, members: linkAll(table, needs) };
}

export function link(table: BindingTable, dependency: Dependency): Link {
  if (typeof dependency === 'object') {
    return isHelper(dependency) ? linkHelper(table, dependency) : linkGroup(table, dependency, dependency);
  }
  return table.bindingFor(dependency) ?? { kind: 'missing', dependency, version: table.version, key: dependency };
}

function linkHelper(table: BindingTable, dependency: Helper): Link {
  switch (dependency[HELPER]) {
    case 'literal':
      return { kind: 'literal', value: dependency.of };
    case 'tagged':
      return linkGroup(table, dependency, table.tagged(dependency.of), dependency.of);
    case 'optional': {
      const target = table.bindingFor(dependency.of);
      const scopeValueKey = target && scopeValueBehind(table, target);
      return { kind: 'optional', dependency, version: table.version, key: dependency.of, target, scopeValueKey };
    }
    default:
      return {
        kind: dependency[HELPER],
        of: dependency.of,
        target: link(table, dependency.of),
        getter: dependency.getter,
      };
  }
}

export function linkAll(table: BindingTable, needs: readonly Dependency[]): Link[] {
  const links = new Array<Link>(needs.length);
  for (let i = 0; i < needs.length; i++) links[i] = link(table, needs[i]);
  return links;
}

/** The links of a binding's needs, made again after any change to its table. */
export function linksOf(binding: Binding): readonly Link[] {
  const { table } = binding;
  if (binding.linkedAt !== table.version) {
    binding.links = linkAll(table, binding.registration.needs);
    binding.linkedAt = table.version;
  }
  return binding.links as readonly Link[];
}

/** Visits each key that these links of `needs` read at once, with what it gave. A `lazy` counts only when it is called. */
export function forEachEdge(
  links: readonly Link[],
  needs: readonly Dependency[],
  visit: (target: Binding | undefined, key: Key) => void,
): void {
  for (let i = 0; i < links.length; i++) {
    const each = links[i];
    if (each.kind === 'binding') {
      visit(each, needs[i] as Key);
    } else if (each.kind === 'missing') {
      visit(undefined, each.key);
    } else if (each.kind === 'optional') {
      visit(each.target, each.key);
      // An alias of an absent value is never built, so it has no edge of its own to that value.
      if (each.scopeValueKey && each.scopeValueKey !== each.target?.key) visit(undefined, each.scopeValueKey);
    } else if (each.kind === 'group') {
      if (each.tag) visit(undefined, tagKey(each.tag));
      forEachEdge(each.members, each.needs, visit);
    }
  }
}
