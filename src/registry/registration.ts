import type { Callable } from '../base/arguments.js';
import type { Dependency } from '../base/dependency.js';
import type { Disposer } from '../base/disposers.js';
import type { Key } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import type { Lifetime } from '../base/public-types.js';
import type { Injectable } from '../providers/injectable.js';
import type { Schema } from './schema.js';

/** The last two are never registered: the built-in key, and a name that several classes share. */
export type Kind = 'value' | 'service' | 'factory' | 'alias' | 'scopeValue' | 'container' | 'ambiguous';

export interface Options {
  readonly inject?: unknown;
  readonly start?: Callable;
  readonly stop?: Callable;
  readonly abort?: Callable;
  readonly async?: boolean;
  readonly dispose?: Disposer | false;
  readonly tags?: readonly string[];
  readonly schema?: Schema;
  readonly checkNames?: boolean;
  readonly replace?: boolean;
}

/** One registration, checked and normalised. It never changes, so forks and importers share it. */
export interface Registration {
  readonly key: Key;
  readonly kind: Kind;
  readonly lifetime: Lifetime;
  /** A value's value, or the class of a factory that has no function. */
  readonly value: unknown;
  /** A service's provider, a factory's function, or what an alias points at. */
  readonly provider: Injectable | undefined;
  readonly init: Injectable | undefined;
  readonly decorators: readonly Injectable[];
  /** What must be resolved before it is built: the needs of the provider, of `init`, and of each decorator. */
  readonly needs: readonly Dependency[];
  readonly options: Options;
}

export function createRegistration(
  key: Key,
  kind: Kind,
  lifetime: Lifetime,
  options: Options,
  value?: unknown,
  provider?: Injectable,
  init?: Injectable,
  decorators: readonly Injectable[] = NONE,
): Registration {
  // A factory's needs are resolved by `create`.
  let needs = provider && kind !== 'factory' ? provider.needs : NONE;
  if (init || decorators.length > 0)
    needs = [...needs, ...(init?.needs ?? NONE), ...decorators.flatMap((it) => it.needs)];
  return { key, kind, lifetime, value, provider, init, decorators, needs, options };
}

export function revised(registration: Registration, changes: Partial<Registration>): Registration {
  const { key, kind, lifetime, options, value, provider, init, decorators } = { ...registration, ...changes };
  return createRegistration(key, kind, lifetime, options, value, provider, init, decorators);
}

export function injectablesOf({ provider, init, decorators }: Registration): Injectable[] {
  return [provider, init, ...decorators].filter((injectable) => injectable !== undefined);
}

/** Whether it is a scope value that is handed out as it was given. */
export function isPlainScopeValue({ decorators, kind }: Registration): boolean {
  return kind === 'scopeValue' && decorators.length === 0;
}

/** Whether an instance must be tracked, whatever it turns out to be. */
export function hasHooks({ dispose, start, stop, abort }: Options): boolean {
  return !!(dispose || start || stop || abort);
}
