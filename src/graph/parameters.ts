// Holds parameter names against the wiring, which catches what types can't: two strings in the wrong order.
import { keyOf, type Dependency } from '../base/dependency.js';
import type { ContainerError } from '../base/errors.js';
import { nameOf } from '../base/keys.js';
import { clip, containerError, quote } from '../base/messages.js';
import type { Binding } from '../bindings/binding.js';
import { knownNames } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import type { Injectable } from '../providers/injectable.js';
import { parameterInfoOf } from '../providers/parameter-info.js';

function isNamed(need: Dependency | undefined, name: string): boolean {
  if (need === name) return true;
  const key = need && keyOf(need);
  const own = key && (typeof key === 'symbol' ? key.description : nameOf(key));
  return own === name || own?.toLowerCase() === name.toLowerCase();
}

export function mismatch({ key }: Binding, parameter: string, what: string, remedy: string): ContainerError {
  const subject = `Parameter ${quote(parameter)} of ${quote(key)}`;
  return containerError('PARAMETER_MISMATCH', [key], `${subject} ${what}`, `${remedy}, or set checkNames: false.`);
}

/** A parameter that is named after another entry of its inject list. */
function misplacedParameter(
  binding: Binding,
  { needs, names }: Injectable,
  name: string,
  at: number,
): ContainerError | undefined {
  if (isNamed(needs[at], name) || isNamed(names[at], name)) return undefined;
  const entry = needs.findIndex((need) => isNamed(need, name));
  if (entry < 0) return undefined;
  const what = `is number ${at + 1}, but the entry of that name is number ${entry + 1}`;
  return mismatch(binding, name, what, 'Reorder the inject list');
}

/** Each table's names, by their lower-case spelling. */
type NamesByTable = Map<BindingTable, Map<string, string>>;

function keyNamed(table: BindingTable, name: string, cache: NamesByTable): string | undefined {
  if (!cache.has(table)) {
    const names = ['container', ...knownNames(table).map(String)];
    cache.set(table, new Map(names.map((each) => [each.toLowerCase(), each])));
  }
  return cache.get(table)?.get(name.toLowerCase());
}

/** A lone parameter that is named after a key, and would get the whole deps object. */
function forgottenDestructuring(
  binding: Binding,
  provider: Injectable,
  name: string,
  cache: NamesByTable,
): ContainerError | undefined {
  const meant = keyNamed(binding.table, name, cache);
  if (!meant) return undefined;
  const remedy = parameterInfoOf(provider.info).isInherited
    ? `A base class declares it. Give it an inject list: ['${clip(meant)}'], or [] if it needs nothing`
    : `Write ({ ${clip(meant)} }) or the inject list ['${clip(meant)}']`;
  return mismatch(binding, name, 'is named after a key, but gets the whole deps object', remedy);
}

export function parameterMismatches(bindings: readonly Binding[], errors: ContainerError[]): void {
  let cache: NamesByTable | undefined;
  for (const binding of bindings) {
    const { kind, provider, options } = binding.registration;
    if (kind !== 'service' || !provider || options.checkNames === false) continue;
    const { parameters, lenient } = parameterInfoOf(provider.info);
    if (lenient || !parameters || (provider.takes !== 'list' && parameters.length > 1)) continue;
    for (let at = 0; at < parameters.length; at++) {
      const { name, rest } = parameters[at];
      // A minifier leaves names of one or two characters.
      if (!name || name.length < 3 || rest) continue;
      const error =
        provider.takes === 'list'
          ? misplacedParameter(binding, provider, name, at)
          : forgottenDestructuring(binding, provider, name, (cache ??= new Map()));
      if (error) errors.push(error);
    }
  }
}
