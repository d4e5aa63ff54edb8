// `decorate` and `rewire` leave a registration as it is, and store an edit that is applied when it is bound.
import { checkFunction, wrongType } from '../base/arguments.js';
import { checkDependency, isHelper, keyOf, substituteKeys, type Dependency } from '../base/dependency.js';
import { isPlainObject, spellings, type Key } from '../base/keys.js';
import { invalidArgument, quote } from '../base/messages.js';
import { didYouMean } from '../base/nearest.js';
import { infoOf } from '../providers/function-info.js';
import { withDepsObject, withList, withName, type Injectable } from '../providers/injectable.js';
import { injectablesOf, revised, type Registration } from './registration.js';

/** What to give a consumer in place of each key. */
type Redirects = ReadonlyMap<Key, Dependency>;

export type Edit =
  | { readonly kind: 'decorator' | 'provider'; readonly injectable: Injectable }
  | { readonly kind: 'redirects'; readonly redirects: Redirects };

/** The dependencies that an edit brings in. */
export function needsOfEdit(edit: Edit): readonly Dependency[] {
  return edit.kind === 'redirects' ? [...edit.redirects.values()] : edit.injectable.needs;
}

/** Notes in `used` the redirects that it applies. */
function redirectNeeds(injectable: Injectable, redirects: Redirects, used: Set<Key>): Injectable {
  const targetOf = (key: Key | undefined): Dependency | undefined => {
    const name = key && spellings(key).find((each) => redirects.has(each));
    if (name) used.add(name);
    return name && redirects.get(name);
  };
  const needs = injectable.needs.map((need, i) => {
    // A need still answers to what it was first asked for as, so that it can be rewired again.
    const target = targetOf(keyOf(injectable.names[i]));
    if (!target) return substituteKeys(need, targetOf);
    return keyOf(need) ? substituteKeys(need, () => target) : target;
  });
  let result: Injectable = { ...injectable, needs };
  if (injectable.takes !== 'whole') return result;
  for (const [name, target] of redirects) {
    used.add(name);
    if (!injectable.names.includes(name)) result = withName(result, name as string, target);
  }
  return result;
}

export function applyEdit(registration: Registration, edit: Edit): Registration {
  const { provider, init, decorators } = registration;
  if (edit.kind !== 'redirects') {
    const { kind, injectable } = edit;
    return revised(
      registration,
      kind === 'provider' ? { provider: injectable } : { decorators: [...decorators, injectable] },
    );
  }
  const redirect = (injectable: Injectable): Injectable => redirectNeeds(injectable, edit.redirects, new Set());
  return revised(registration, {
    provider: provider && redirect(provider),
    init: init && redirect(init),
    decorators: decorators.map(redirect),
  });
}

export function parseDecorator(key: Key, decorator: unknown): Edit {
  return {
    kind: 'decorator',
    injectable: withDepsObject(infoOf(checkFunction(decorator, 'The decorator', key)), 1, key),
  };
}

function parseRedirects(current: Registration, map: Record<PropertyKey, unknown>): Edit {
  const { key } = current;
  const redirects: Redirects = new Map(Reflect.ownKeys(map).map((name) => [name, checkDependency(map[name], key)]));
  const used = new Set<Key>();
  for (const injectable of injectablesOf(current)) redirectNeeds(injectable, redirects, used);
  for (const name of redirects.keys()) {
    if (used.has(name)) continue;
    const asked = injectablesOf(current).flatMap(({ names }) => names.flatMap((each) => keyOf(each) ?? []));
    const remedy = `${didYouMean(name, asked)}Rewire a key that it needs.`;
    throw invalidArgument(`${quote(key)} doesn't ask for ${quote(name)}`, remedy, key);
  }
  return { kind: 'redirects', redirects };
}

export function parseRewiring(current: Registration, change: unknown): Edit {
  const { key, provider, kind } = current;
  if (isPlainObject(change) && !isHelper(change)) return parseRedirects(current, change);
  if (typeof change !== 'function') throw wrongType('The rewiring', 'a map of names, or a function', change, key);
  if (kind !== 'service' || !provider || (provider.takes !== 'list' && provider.needs.length)) {
    throw invalidArgument(`${quote(key)} has no inject list`, 'Rewire it with a map of names.', key);
  }
  const list: unknown = change(checkDependency(provider.needs));
  if (!Array.isArray(list)) throw wrongType('The new list', 'back an array', list, key);
  return { kind: 'provider', injectable: withList(provider.info, checkDependency(list, key) as Dependency[]) };
}
