// What the methods that change a container do to its type.
import type { Carries, Class, Dependency, List, Name, Redirects, Say } from './dependencies.js';
import type {
  AnyEntry,
  AnyNeed,
  Find,
  KeyOf,
  LookAlikes,
  Names,
  NewEntry,
  NewNeed,
  StandIns,
  WithoutStandIns,
} from './graph.js';
import type { AnyFunction, Column, IsAny } from './logic.js';
import type { Unless, WithoutFacts } from './messages.js';
import type { Misfit, WrongHook, WrongResult } from './misuse.js';
import type { HookSlots, NeedsOf, Unwrap } from './needs.js';
import type { AnyAsync, ServiceOf } from './providers.js';
import type { Retyped } from './self.js';
import type { Gives } from './services.js';
import type { Overridden, OverriddenEach } from './state.js';

/** A name that nothing has registered yet gets a stand-in, which is checked once something does. */
export type WithOverride<C, D, G, S, K, T> = Retyped<
  C,
  D,
  [Name<K>] extends [keyof D | Names<G> | 'container'] ? G : WithoutStandIns<G, K> | NewEntry<K, T, 'standIn'>,
  S | OverriddenEach<K>
>;

/** Before its key is registered, anything will do. */
export type Overriding<D, G, K> = [K] extends [Exclude<StandIns<G>, Names<G>>] ? unknown : Gives<D, G, K>;

export type Restored<C, D, G, S, K> = Retyped<C, D, WithoutStandIns<G, K>, Exclude<S, Overridden<K>>>;

/** Every entry that may be the one of `K`. */
type EntriesOf<G, K> = K extends Carries<unknown> | Class ? LookAlikes<G, K> : Find<G, K>;

/** In a scope, removing a key uncovers the parent's, whose entry is gone: so there the name stays. */
export type Removed<C, D, G, S, K> = Retyped<
  C,
  D,
  'scope' extends S ? G : Exclude<WithoutStandIns<G, K>, EntriesOf<G, K>>,
  Exclude<S, Overridden<K>>
>;

export type Cleared<C, D, G, S> = Retyped<C, D, 'scope' extends S ? G : never, Exclude<S, Overridden<unknown>>>;

type DecoratorProblems<D, G, K, P> = AnyFunction extends P
  ? never
  : | WrongHook<'decorator', K, P, Gives<D, G, K>>
    | WrongResult<D, K, ServiceOf<P>>
    | Misfit<D, Say<K>, HookSlots<D, K, P>>;

/** The decorator `P`, or what is wrong with it. */
export type Decorating<D, G, K, P> = Unless<DecoratorProblems<D, G, K, P>, P>;

export type Decorated<C, D, G, S, K, P> = Retyped<C, D, Exclude<G, Find<G, K>> | Wrapped<D, G, K, P, Find<G, K>>, S>;
type Wrapped<D, G, K, P, E> = E extends AnyEntry
  ? NewEntry<
      E['key'],
      IsAny<ServiceOf<P>> extends true ? Gives<D, G, K> : ServiceOf<P>,
      E['kind'] extends 'alias' ? 'transient' : E['kind'],
      E['needs'] | NeedsOf<HookSlots<D, K, P>>,
      AnyAsync<P, AnyFunction> extends true ? true : E['async']
    >
  : never;

/** A map of names, or a function that edits an inject list. */
export type Rewiring = Redirects | ((list: Dependency[]) => List);

/** The change, or what is wrong with the fixed values in it. */
export type Rewire<D, G, K, Change> = Unless<
  WithoutFacts<Misfit<D, Say<K>, RedirectedSlots<Column<Find<G, K>, 'needs'>, Change>>>,
  Change
>;
type RedirectedSlots<N, Change> = N extends AnyNeed & { key: keyof Change }
  ? NewNeed<Change[N['key']], N['type']>
  : never;

export type Rewired<C, D, G, S, K, Change> = Retyped<
  C,
  D,
  Exclude<G, EntriesOf<G, K>> | Redirected<EntriesOf<G, K>, Change>,
  S
>;
type Redirected<E, Change> = E extends AnyEntry
  ? E['kind'] extends 'alias'
    ? NewEntry<E['key'], Column<Change, keyof Change>, 'alias', NewNeeds<E['needs'], Change>>
    : NewEntry<E['key'], E['type'], E['kind'], NewNeeds<E['needs'], Change>, E['async']>
  : never;

/** What a function does to a list can't be seen, nor which need answers to a name that none of them has. */
type NewNeeds<N, Change> = Change extends AnyFunction
  ? never
  : [keyof Change] extends [KeyOf<N>]
    ? Substituted<N, Change>
    : Unwrap<Change[keyof Change], unknown, 'ambient'>;
type Substituted<N, Change> = N extends AnyNeed
  ? N['key'] extends keyof Change
    ? Unwrap<Change[N['key']], N['type'], N['how']>
    : N
  : never;
