// `expose` and `import`. `expose` only marks the state. `import` then renames each private key, and the needs on it:
// 'repo' becomes 'repo (private, behind invoices)'. So it is checked like any other, and clashes with nothing.
// Classes, tokens and symbols can't be renamed: that they are private is left to run time.
import type { Lifetime } from '../base/public-types.js';
import type { Name, Say } from './dependencies.js';
import type {
  AnyEntry,
  AnyNeed,
  Find,
  Known,
  Names,
  NewEntry,
  NewNeed,
  PrivateName,
  Unnamed,
  VisibleNames,
  Where,
  WithoutStandIns,
} from './graph.js';
import type { Column, If, IsNever } from './logic.js';
import type { UnknownName } from './resolving.js';
import type { InUse, Retyped } from './self.js';
import type { Exposes, Imports, OverriddenEach } from './state.js';

type Exposure<S> = Extract<S, Exposes<unknown, unknown>>;

/** `More` is the keys after the first. A check in their own type would make TypeScript 5.2 widen them to `string`. */
export type ExposeProblems<D, G, S, More> =
  | `${Say<UnknownName<D, G, More>>} is not registered, so it can't be exposed`
  | ('scope' extends S ? 'a scope is not a module, so it exposes nothing' : never);

export type Exposing<C, D, G, S, K, More> = Retyped<
  C,
  D,
  G,
  Exclude<S, Exposure<S>> | AddedUp<Exposure<S>, Extract<K | More, string>, Extract<Name<K>, string>>
>;
type AddedUp<Earlier, Keys, First> = [Earlier] extends [never]
  ? Exposes<Keys, First>
  : Exposes<Column<Earlier, 'exposes'> | Keys, Column<Earlier, 'first'>>;

/** The names that a module keeps from its importers: its own registrations that it doesn't expose. */
type Kept<G, S> = [Exposure<S>] extends [never]
  ? never
  : Exclude<
      Extract<VisibleNames<G>, string>,
      | Spelled<Column<Exposure<S>, 'exposes'>>
      | Column<Extract<S, Imports<unknown>>, 'imports'>
      | Column<G, 'declaredName'>
    >;
/** An enum member stands for its value. A plain `string` may be any name, so it keeps none private. */
type Spelled<K> = string extends K ? string : Name<K>;

type Suffix<S, First = Column<Exposure<S>, 'first'>> =
  IsOne<First> extends true ? ` (private, behind ${First & string})` : ' (private)';
type IsOne<T, All = T> = [T] extends [never] ? false : T extends unknown ? ([All] extends [T] ? true : false) : never;

type Rename<K, Keys, Ending extends string> = K extends Keys & string ? `${K}${Ending}` : K;

/** The entries `E`, with `Ending` added to each of `Keys` wherever it is a key, a need or the target of an alias. */
type Renamed<E, Keys, Ending extends string> = E extends AnyEntry
  ? NewEntry<
      Rename<E['key'], Keys, Ending>,
      E['kind'] extends 'alias' ? Rename<E['type'], Keys, Ending> : E['type'],
      E['kind'],
      RenamedNeeds<E['needs'], Keys, Ending>,
      E['async']
    >
  : never;
type RenamedNeeds<N, Keys, Ending extends string> = N extends AnyNeed
  ? NewNeed<Rename<N['key'], Keys, Ending>, N['type'], N['how']>
  : never;

/** The graph of a module as its importers get it. Overrides aren't imported. */
export type Published<D, G, S> = [Exposure<S>] extends [never]
  ? WithoutStandIns<G>
  : Renamed<LessNeedsOnClasses<D, WithoutStandIns<G>>, Kept<G, S>, Suffix<S>>;

/**
 * A need of 'repo' that the module's own class `Repo` meets must not be held against an importer's 'repo'. The
 * compiler can't see the name of a class, so this goes by its type.
 */
type LessNeedsOnClasses<D, G> = IsNever<Unnamed<G>> extends true ? G : LessNeeds<G, Known<D, G>, Unnamed<G>>;
type LessNeeds<E, Listed, Classes> = E extends AnyEntry
  ? NewEntry<E['key'], E['type'], E['kind'], NotMetBy<E['needs'], Listed, Classes>, E['async']>
  : never;
type NotMetBy<N, Listed, Classes> = N extends AnyNeed
  ? Name<N['key']> extends Listed
    ? N
    : unknown extends N['type']
      ? N
      : If<Where<Classes, { type: N['type'] }>, never, N>
  : never;

/**
 * Two modules that expose no name, or only classes, give their private keys the same ending. If that makes one name
 * stand for two registrations, the private keys of the newcomer `G2` get a `*`.
 */
type KeptApart<G, G2> =
  IsNever<PrivateNames<G2>> extends true
    ? G2
    : IsNever<Clashing<G, G2, Extract<PrivateNames<G2>, Names<G>>>> extends true
      ? G2
      : KeptApart<G, Renamed<G2, PrivateNames<G2>, '*'>>;
type PrivateNames<G> = Extract<Names<G>, PrivateName>;
type Clashing<G, G2, K> = K extends unknown ? Differing<Find<G, K>, Find<G2, K>> : never;
type Differing<A, B> = [A, B] extends [B, A] ? never : true;

/** The container `C` once it has imported a `Container<D2, G2, S2>`. */
export type Imported<C, D, G, S, D2, G2, S2> = Retyped<
  C,
  Merged<D, LessNames<D2, Kept<G2, S2>>>,
  Joined<G, S, KeptApart<G, Published<D2, G2, S2>>> | Unlisted<D, D2, G2>,
  S | ImportsOf<Exclude<VisibleNames<G2>, Kept<G2, S2>>>
>;
type ImportsOf<Keys> = [Keys] extends [never] ? never : Imports<Keys>;
type LessNames<D, Keys> = [keyof D & Keys] extends [never] ? D : { [K in keyof D as Exclude<K, Keys>]: D[K] };
type Merged<D, D2> = If<keyof D2, unknown extends D ? D2 & Record<string, unknown> : If<keyof D, D & D2, D2>, D>;

/** A module with nothing in its type was filled by statements, so it may bring any name. */
type Unlisted<D, D2, G2> =
  unknown extends InUse<D2, G2> ? If<keyof D, never, NewEntry<string, unknown, 'local'>> : never;

/** What a scope imports is its own, and shadows its parents'. */
type Joined<G, S, G2> = 'scope' extends S ? Exclude<G, Find<G, Names<G2>>> | Local<G2> : G | G2;
type Local<E> = E extends AnyEntry & { kind: Lifetime } ? NewEntry<E['key'], E['type'], 'local', E['needs']> : E;

/** The importer `C` once it has overridden the key `K` of a module whose graph and state are `G2` and `S2`. */
export type WithModuleOverride<C, D, G, S, G2, S2, K> = Retyped<
  C,
  D,
  G,
  S | OverriddenEach<Rename<K, Kept<G2, S2>, Suffix<S2>>>
>;
