// What is wrong with a graph, whoever asks: needs that aren't met, and services that would keep a shorter-lived one.
import type { Class, Name, Say } from './dependencies.js';
import type { AnyEntry, AnyNeed, IsOpen, KeyOf, Known, Names, StandIns, Unnamed, Where } from './graph.js';
import type { Column, Fixed, If, IsAny, IsNever } from './logic.js';
import type { ShowingClass, WrongDependency, WrongType } from './messages.js';
import type { Fake, Gives } from './services.js';
import type { Edges, Live, Reach } from './walk.js';
import type { MayFit } from './widening.js';

/** The sentences for the needs `N` of `Who` that are missing or of the wrong type. */
export type UnmetNeeds<D, G, Who extends string, N> = N extends AnyNeed
  ? N['key'] extends Known<D, G>
    ? Suits<Gives<D, G, N['key']>, Taken<G, N>> extends true
      ? never
      : WrongDependency<Who, N['key'], N['type'], Gives<D, G, N['key']>>
    : IsMissing<D, G, N> extends true
      ? `${Who} needs ${Say<N['key']>}, which nothing registers`
      : never
  : never;

export type Suits<T, Want> = [T] extends [Want] ? true : unknown extends T ? true : MayFit<T, Want>;

/** An override that stands alone may be partial, as any override may. */
type Taken<G, N extends AnyNeed> = N['key'] extends Exclude<StandIns<G>, Names<G>> ? Fake<N['type']> : N['type'];

/** A class or token answers to a name that the compiler can't see, so one of the right type may be what is meant. */
export type IsMissing<D, G, N extends AnyNeed> = 'optional' extends N['how']
  ? false
  : Name<N['key']> extends Known<D, G, 'container'>
    ? false
    : IsOpen<D, G> extends true
      ? false
      : If<Where<Unnamed<G>, { type: N['type'] }>, false, true>;

/** The needs are first checked with no `Who`, so that all the entries that have a need share the result. */
type Unmet<D, G, E> = E extends AnyEntry
  ? IsNever<UnmetNeeds<D, G, '', Unshadowed<G, E>>> extends true
    ? never
    : ShowingClass<Explained<G, E, UnmetNeeds<D, G, Say<E['key']>, Unshadowed<G, E>>>, 'class', E['key']>
  : never;

/** `constructor(db: Db)` with no inject list seems to need each member of `Db`, so those sentences get a hint. */
type Explained<G, E extends AnyEntry, Problems> = [Problems] extends [never]
  ? never
  : Hinted<Problems, Mistaken<Exclude<G, E>, KeyOf<E['needs']>>>;
type Hinted<Problem, K> = [K] extends [never]
  ? Problem
  : Problem extends [infer Text, infer Facts]
    ? [Hinted<Text, K>, Facts]
    : `${Problem & string}. If it takes ${Say<K>} itself, give it an inject list`;

/** The keys whose service has just these members. */
type Mistaken<G, Members> = G extends AnyEntry
  ? [Members, Extract<keyof G['type'], string>] extends [keyof G['type'], Members]
    ? G['key']
    : never
  : never;

/** A singleton of the root never sees what a scope registers, and the entry that it does see is gone. */
type Unshadowed<G, E extends AnyEntry> =
  'local' extends Column<G, 'kind'>
    ? E['kind'] extends 'singleton'
      ? Exclude<E['needs'], { key: Names<Where<G, { kind: 'local' }>> }>
      : E['needs']
    : E['needs'];

/** The scoped keys that the singletons among `E` would keep. */
type Held<G, S, E> = Fixed<
  KeyOf<
    Where<
      Reach<G, S, Edges<E, 'singleton', 'ambient'>, 'transient' | 'alias', 'ambient'>,
      { kind: 'scoped' | 'declared' }
    >
  >
>;

type Captive<G, S, E> = E extends AnyEntry
  ? Keeping<E['key'], Held<G, S, E>, E['key'] extends Class ? 'a singleton class' : `singleton ${Say<E['key']>}`>
  : never;
type Keeping<K, Kept, Who extends string> = Kept extends unknown
  ? ShowingClass<ShowingClass<`${Who} needs ${Say<Kept>}, which is scoped`, 'needs', Kept>, 'class', K>
  : never;

/** The sentences for the entries `E`. One walk tells whether anything is captive; only then does each get its own. */
export type Faults<D, G, S, E> = Unmet<D, G, E> | ([Held<G, never, G>] extends [never] ? never : Captive<G, S, E>);

/** The entries that are at fault if nothing is overridden. It doesn't depend on S, so forks and scopes share it. */
export type Faulty<D, G> = FaultyAmong<D, G, G>;
type FaultyAmong<D, G, E> = E extends unknown ? If<Faults<D, G, never, E>, E> : never;

/** The overrides that came before their key, and don't fit what was registered then. */
export type WrongStandIns<D, G> = [StandIns<G>] extends [never]
  ? never
  : WrongStandIn<D, G, Where<G, { kind: 'standIn' }>>;
type WrongStandIn<D, G, E> = E extends AnyEntry & { key: Names<G> }
  ? Suits<E['type'], Fake<Gives<D, G, E['key']>>> extends true
    ? never
    : WrongType<`the override of ${Say<E['key']>} is of the wrong type`, Gives<D, G, E['key']>, E['type']>
  : never;

export type StartProblems<D, G, S> =
  IsAny<G> extends true ? never : Faults<D, G, S, Live<Faulty<D, G>, S>> | WrongStandIns<D, G>;
