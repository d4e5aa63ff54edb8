// What the type of a container records. It is `Container<D, G, S>`, and these letters mean the same in every file:
//   D  the names declared up front, as a name-to-type map; `unknown` if the container may hold any name
//   G  the graph: a flat union with one `Entry` for each registration
//   S  the state: a union of marks, such as 'started', 'scope' and `Overridden` (state.ts)
// Also: K is a key, E an entry, T a service, L a lifetime, P a provider, I its `inject` and O its schema.
// Registering only adds to G. The graph is checked as a whole at `resolve` and `start`, so order is free.
import type { Lifetime } from '../base/public-types.js';
import type { Carries, Class, Computed, Name, Token } from './dependencies.js';
import type { Column, If } from './logic.js';

/**
 * A value is a 'singleton' and a factory is 'transient'. 'declared' is a scope value, 'local' is whatever a scope
 * registered for itself, and 'standIn' is an override that came before its key.
 */
export type Kind = Lifetime | 'alias' | 'declared' | 'local' | 'standIn';

/**
 * One registration in the type of a container. `Needs` is a union of {@link Need}, and the `T` of an alias is its
 * target. It is exported for the declarations that the compiler emits; there is no need to write it.
 */
export interface Entry<K, T, L, Needs = never, Async = false> {
  key: K;
  type: T;
  kind: L;
  needs: Needs;
  async: Async;
  // Worked out once for each entry, so that `Column` reads them off the whole graph without a search.
  name: L extends 'standIn' ? never : K extends EmptyModule ? never : Name<K>;
  scopedName: L extends 'scoped' | 'declared' ? Name<K> : never;
  declaredName: L extends 'declared' ? Name<K> : never;
  standInName: L extends 'standIn' ? Name<K> : never;
  computedKey: L extends 'standIn' ? never : Computed<K>;
  shortLivedKey: L extends 'singleton' ? never : K;
}

/** The key that holds the needs of a `Module` that provides nothing. Messages show it, but nobody can ask for it. */
export type EmptyModule = 'a module (with no services)';

/** One dependency of an {@link Entry}, and the type it must have. `How` is any of 'optional', 'lazy' and 'ambient'. */
export interface Need<K, T, How = never> {
  key: K;
  type: T;
  how: How;
}

export interface AnyEntry {
  key: unknown;
  type: unknown;
  kind: unknown;
  needs: unknown;
  async: unknown;
}

export interface AnyNeed {
  key: unknown;
  type: unknown;
  how: unknown;
}

// `| never` makes these finished types. A deferred one would be instantiated again with every use of G.
export type NewEntry<K, T, L, Needs = never, Async = false> = Entry<K, T, L, Needs, Async> | never;
export type NewNeed<K, T, How = never> = Need<K, T, How> | never;

export type Names<G> = Column<G, 'name'>;
export type StandIns<G> = Column<G, 'standInName'>;
export type WithoutStandIns<G, K = unknown> = [StandIns<G>] extends [never]
  ? G
  : Exclude<G, { kind: 'standIn'; key: K }>;

/** Every name that the type lists, and `More`. It is a conditional type so that the union is built only once. */
export type Known<D, G, More = never> = [D] extends [unknown] ? keyof D | Names<G> | StandIns<G> | More : never;

/** Whether the container may hold names that its type doesn't list. Then no name is reported as unknown. */
export type IsOpen<D, G> = unknown extends D
  ? true
  : string extends keyof D
    ? true
    : [keyof D | Names<G>] extends [never]
      ? If<Extract<KeyOf<G>, EmptyModule>, false, true>
      : If<Exclude<Column<G, 'computedKey'>, symbol>, true, false>;

type Index<G> = { [E in G as Names<E> & PropertyKey]: E } & Record<PropertyKey, never>;

/** The entries whose key is a class, a token or computed. */
export type Unnamed<G> = G extends AnyEntry ? If<Name<G['key']>, never, G> : never;

/** The entries whose class or token has the shape of `K`, which is all that the compiler tells them apart by. */
export type LookAlikes<G, K> = Twins<Unnamed<G>, K extends Carries<infer T> ? Token<T> : K>;
type Twins<E, K> = E extends { key: K } ? ([K] extends [E['key']] ? E : never) : never;
type Sole<E, All = E> = E extends unknown ? ([All] extends [E] ? E : never) : never;

/** The entry of a key. A class or token that has a look-alike has none, so it is never followed. */
export type Find<G, K> = K extends Carries<unknown> | Class
  ? Sole<LookAlikes<G, K>>
  : K extends Names<G>
    ? Index<G>[K & PropertyKey]
    : never;

/** The entries that fit `Filter`. */
export type Where<G, Filter> = G extends Filter ? G : never;
export type KeyOf<E> = Column<E, 'key'>;
export type KindOf<G, K> = Column<Find<G, K>, 'kind'>;
