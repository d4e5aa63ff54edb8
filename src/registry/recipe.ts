import type { Callable } from '../checks.js';
import type { Dependency } from '../dependency.js';
import type { Disposer } from '../disposal.js';
import type { Key } from '../keys.js';
import { NONE } from '../lists.js';
import type { Step } from '../providers/step.js';
import type { Schema } from './schema.js';

/** How long a service lives: one for the container, one for each scope, or a new one each time. */
export type Lifetime = 'singleton' | 'scoped' | 'transient';

/** The last two are never registered: the built-in key, and a name that several classes share. */
export type Kind = 'value' | 'service' | 'factory' | 'alias' | 'scopeValue' | 'container' | 'ambiguous';

export interface Options {
  readonly stop?: Callable;
  readonly dispose?: Disposer | false;
  readonly tags?: readonly string[];
  readonly schema?: Schema;
  readonly checkNames?: boolean;
  readonly replace?: boolean;
}

/** One registration, checked and normalised. It never changes, so forks and importers share it. */
export interface Recipe {
  readonly key: Key;
  readonly kind: Kind;
  readonly lifetime: Lifetime;
  /** A value's value, or the class of a factory that has no function. */
  readonly value: unknown;
  /** A service's provider, a factory's function, or what an alias points at. */
  readonly provider: Step | undefined;
  readonly init: Step | undefined;
  readonly decorators: readonly Step[];
  /** What must be at hand before it is built: the needs of the provider, of `init`, and of each decorator. */
  readonly needs: readonly Dependency[];
  readonly options: Options;
}

export function recipeOf(
  key: Key,
  kind: Kind,
  lifetime: Lifetime,
  options: Options,
  value?: unknown,
  provider?: Step,
  init?: Step,
  decorators: readonly Step[] = NONE,
): Recipe {
  // A factory's needs are resolved by `create`.
  let needs = provider && kind !== 'factory' ? provider.needs : NONE;
  if (init || decorators.length) needs = [...needs, ...(init?.needs ?? NONE), ...decorators.flatMap((it) => it.needs)];
  return { key, kind, lifetime, value, provider, init, decorators, needs, options };
}

export function revise(recipe: Recipe, changes: Partial<Recipe>): Recipe {
  const { key, kind, lifetime, options, value, provider, init, decorators } = { ...recipe, ...changes };
  return recipeOf(key, kind, lifetime, options, value, provider, init, decorators);
}

export function stepsOf({ provider, init, decorators }: Recipe): Step[] {
  return [provider, init, ...decorators].filter((step) => step !== undefined);
}
