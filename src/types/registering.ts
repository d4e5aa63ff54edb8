// What each kind of registration adds to the graph.
import type { Carries, Class, Say } from './dependencies.js';
import type { Find, LookAlikes, Names, NewEntry, NewNeed } from './graph.js';
import type { AnyFunction, Column } from './logic.js';
import type { UnlessAny } from './messages.js';
import type { Misfit, WrongResult } from './misuse.js';
import type { FactorySlots, HookSlots, NeedsOf, Slots } from './needs.js';
import type { Output, Schema } from './options.js';
import type { AnyAsync, ParamsOf, Passed, ResultOf, ServiceOf } from './providers.js';
import type { Retyped } from './self.js';
import type { Deps, Factory, Gives, Wanted } from './services.js';
import type { GivenEach, Overridden } from './state.js';
import type { Duplicate } from './strict.js';

/** Whatever a scope registers may use all that the scope has, and no singleton of the root ever sees it. */
export type KindIn<S, L> = 'scope' extends S ? 'local' : L;

/** A name that is registered again is replaced or shadowed. A class or token may be a look-alike, so it must say so. */
export type Kept<G, K, Replace> = [K] extends [Carries<unknown> | Class]
  ? true extends Replace
    ? Exclude<G, LookAlikes<G, K>>
    : G
  : [K] extends [Names<G>]
    ? Exclude<G, Find<G, K>>
    : G;

/** The container `C` with the entry `E` for the key `K`. A scope's own registration wins over an override. */
export type With<C, D, G, S, K, E, Replace> = Retyped<
  C,
  D,
  Kept<G, K, Replace> | E,
  'scope' extends S ? Exclude<S, Overridden<K>> : S
>;

export type ServiceEntry<D, S, L, K, P, I, Init, O extends Schema, Async> = NewEntry<
  K,
  Output<ServiceOf<P, Async>, O>,
  KindIn<S, L>,
  NeedsOf<Slots<D, K, P, I> | HookSlots<D, K, Init>>,
  AnyAsync<P, Init, Async>
>;

export type WithService<C, D, G, S, L, K, P, I, Init, O extends Schema, Replace, Async> = With<
  C,
  D,
  G,
  S,
  K,
  ServiceEntry<D, S, L, K, P, I, Passed<Init>, O, Async>,
  Replace
>;

/** Whether registering `K` gives a scope one of the values that were declared for it. */
type Supplies<G, S, K> = ['scope', K] extends [S, Column<G, 'declaredName'>] ? true : false;

/** What a value must be, unless a schema turns it into something else. */
export type ValueFor<D, G, S, K, O> = Schema extends O
  ? Supplies<G, S, K> extends true
    ? Gives<D, G, K>
    : Wanted<D, K>
  : unknown;

export type ValueKey<D, G, S, K, O extends Schema, Replace> = UnlessAny<
  WrongResult<D, K, Output<unknown, O>> | Duplicate<G, S, K, Replace>,
  K
>;

export type WithValue<C, D, G, S, K, T, Replace> =
  Supplies<G, S, K> extends true
    ? Retyped<C, D, G, S | GivenEach<K>>
    : With<C, D, G, S, K, NewEntry<K, T, KindIn<S, 'singleton'>>, Replace>;

/** The key of an entry whose name comes from a class. No dependency matches it. */
export type Derived = Carries<never>;

export type WithDerived<C, D, G, S, T, Needs = never> = Retyped<
  C,
  D,
  G | NewEntry<Derived, T, KindIn<S, 'transient'>, Needs>,
  S
>;

/** A factory's function, typed as a `Provider` is. Where its key has a type, so have its arguments. */
export type Creator<D, G, K> =
  | (FactoryWanted<D, K> extends { create(...args: infer A): infer T }
      ? (deps: Deps<D, G, 'transient'>, ...args: A) => T
      : (deps: Deps<D, G, 'transient'>, ...args: unknown[]) => unknown)
  | AnyFunction;
type FactoryWanted<D, K> = K extends Class ? unknown : Wanted<D, K>;

type FactoryOf<P> = NewFactory<Rest<ParamsOf<P>>, ResultOf<P>>;
type Rest<A extends unknown[]> = ((...args: A) => void) extends (deps: never, ...args: infer Others) => void
  ? Others
  : unknown[];
export type NewFactory<A extends unknown[], T> = Factory<A, T> | never;

export type WithClassFactory<C, D, G, S, K> = WithDerived<C, D, G, S, NewFactory<ParamsOf<K>, ResultOf<K>>>;

export type FactoryKey<D, G, S, K, P, Replace> = UnlessAny<FactoryMisuse<D, K, P> | Duplicate<G, S, K, Replace>, K>;

/** See `Misuse` for the `infer`. */
type FactoryMisuse<D, K, P> = [D, K, P] extends [infer D2, infer K2, infer P2]
  ? AnyFunction extends P2
    ? never
    : Misfit<D2, Say<K2>, FactorySlots<D2, K2, P2>> | (K2 extends Class ? never : WrongResult<D2, K2, FactoryOf<P2>>)
  : never;

/** A factory reads its deps only when `create` is called. */
type Later<N> = N extends { key: infer K; type: infer T; how: infer How } ? NewNeed<K, T, How | 'lazy'> : never;

export type WithFactory<C, D, G, S, K, P> = [K] extends [Class]
  ? WithDerived<C, D, G, S, FactoryOf<P>, Later<NeedsOf<FactorySlots<D, K, P>>>>
  : With<
      C,
      D,
      G,
      S,
      K,
      NewEntry<K, FactoryOf<P>, KindIn<S, 'transient'>, Later<NeedsOf<FactorySlots<D, K, P>>>>,
      false
    >;

export type AliasKey<D, G, S, K, Target, Replace> = UnlessAny<
  Misfit<D, Say<K>, NewNeed<Target, Wanted<D, K>>> | Duplicate<G, S, K, Replace>,
  K
>;
export type AliasEntry<D, K, Target> = NewEntry<K, Target, 'alias', NewNeed<Target, Wanted<D, K>>>;

/** One entry for each scope value. Its type is the one in `V`, or else the one that its key has. */
export type Declared<D, V, K> = K extends unknown
  ? NewEntry<K, K extends keyof V ? V[K] : Wanted<D, K>, 'declared'>
  : never;
