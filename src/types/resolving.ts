// What is wrong with asking this container, in this state, for these keys.
import type { Carries, Dependency, Helper, Key, List, Name, Say } from './dependencies.js';
import type { Faults, Faulty, IsMissing, StartProblems, UnmetNeeds, WrongStandIns } from './faults.js';
import type { AnyNeed, IsOpen, KeyOf, Kind, Known, Names, Where } from './graph.js';
import type { AnyFunction, Column, Fixed, If, IsAny } from './logic.js';
import type { About, OnceKnown, Printed, Unless, UnlessFound, WithoutFacts } from './messages.js';
import type { Misfit, WrongCount } from './misuse.js';
import type { NeedsOf, Slots, Unwrap } from './needs.js';
import type { Services, Shown } from './services.js';
import type { Given, IsStrict } from './state.js';
import type { Followed, Live, ReachIf } from './walk.js';

/** The ways of needing that build nothing until a function is called. */
export type Deferred = 'lazy' | 'ambient';
/** The kinds of entry that keep nothing, so what they need counts as needed by whoever asks for them. */
export type PassedOn = 'transient' | 'alias';

/** The keys of the entries that fit `Filter` and that the needs `N` lead to. */
export type Meets<G, S, N, Filter, Through, Skip> = Fixed<
  KeyOf<Where<ReachIf<Where<G, Filter>, G, S, Followed<N, Skip>, Through, Skip>, Filter>>
>;

type Broken<D, G, S, N> = Faults<D, G, S, ReachIf<Faulty<D, G>, G, S, Followed<N, never>, Kind, 'ambient'>>;

/** An absent scope value is fine behind `optional`. A scoped service is not. */
export type ScopedAtRoot<G, S, N> =
  | Meets<G, S, N, { kind: 'scoped' }, PassedOn, Deferred>
  | Meets<G, S, N, { kind: 'declared' }, PassedOn, Deferred | 'optional'>;

type Lacking<G, S, K = Column<G, 'declaredName'>> = K extends unknown ? (Given<K> extends S ? never : K) : never;
type LackedBy<G, S, N> = Meets<
  G,
  S,
  N,
  { kind: 'declared'; key: Lacking<G, S> },
  PassedOn | 'scoped' | 'local',
  Deferred | 'optional'
>;

/** A plain `Container` may be a scope. */
type OutOfScope<D, G, S, Who extends string, N> = 'scope' extends S
  ? `${Who} needs a scope that has ${Say<LackedBy<G, S, N>>}`
  : unknown extends D
    ? never
    : About<ScopedAtRoot<G, S, N>, `is scoped: resolve ${Who} from a scope`>;

/** An async scoped service may have been settled by `resolveAsync`, so only `strict()` refuses it. */
type NotReady<G, S, Who extends string, N> =
  | About<
      Meets<G, S, N, { kind: 'transient'; async: true }, PassedOn, Deferred>,
      `is async and transient: use resolveAsync for ${Who}`
    >
  | ([IsStrict<S>, 'scope'] extends [true, S]
      ? About<
          Meets<G, S, N, { kind: 'scoped'; async: true }, PassedOn | 'scoped' | 'local', Deferred>,
          `is async and scoped: use resolveAsync for ${Who}`
        >
      : never)
  | ('started' extends S
      ? never
      : About<
          Meets<G, S, N, { kind: 'singleton'; async: true }, Kind, Deferred>,
          `is async: resolve ${Who} from what start() returns, or use resolveAsync`
        >);

/** `Who` is what the messages call the asker, and `N` is what it needs. */
type Problems<D, G, S, Who extends string, N, Sync> =
  IsAny<G> extends true
    ? never
    : | Broken<D, G, S, N>
      | WrongStandIns<D, G>
      | OutOfScope<D, G, S, Who, N>
      | (Sync extends true ? NotReady<G, S, Who, N> : never);

type RequestProblems<D, G, S, N, Sync> = N extends AnyNeed
  ? IsMissing<D, G, { key: N['key']; type: never; how: N['how'] }> extends true
    ? `${Say<N['key']>} is not registered`
    : Problems<D, G, S, Say<N['key']>, N, Sync>
  : never;

/** Any dependency. The known names are listed so that an editor offers them. */
export type Askable<D, G> = Known<D, G, OtherKey | Helper | List | AskableByName<D, G>>;
interface AskableByName<in out D, in out G> {
  readonly [name: string]: Askable<D, G>;
}

export type AnyKey<D, G> = Known<D, G, OtherKey>;
type OtherKey = (string & {}) | Exclude<Key, string>;

/** `K` if it is a name that the container certainly lacks. */
type Unknown<D, G, K> = Name<K> extends Known<D, G, 'container'> ? never : IsOpen<D, G> extends true ? never : K;
/** The members of `K` that are such names. */
export type UnknownName<D, G, K> = K extends unknown ? Unknown<D, G, K> : never;

/** An unknown name is answered with the known ones, so that the compiler suggests the nearest. */
export type Suggestions<D, G> = Fixed<Known<D, G>>;

export type KnownKey<D, G, K> = UnlessFound<Unknown<D, G, K>, K, Suggestions<D, G>>;

/**
 * The problems of asking for `K`, kept where the compiler won't explore them while `K` is generic. An editor makes it
 * so to complete a string, and exploring would take many seconds.
 */
interface Asked<in out D, in out G, in out S, in out K, in out Sync> {
  0: never;
  [known: number]: Dependency extends K ? never : RequestProblems<D, G, S, Unwrap<K>, Sync>;
}

/** The dependency `K`, or why it can't be had. */
export type Asking<D, G, S, K, Sync> = Refusing<D, G, K, Asked<D, G, S, K, Sync>[OnceKnown<K>]>;
type Refusing<D, G, K, Problems> = UnlessFound<
  Problems,
  K,
  If<Unknown<D, G, K>, Suggestions<D, G>, Printed<[K] extends [Key] ? Problems : WithoutFacts<Problems>>>
>;

/** What is wrong with starting all of the graph, or only what the keys `Only` lead to. */
export type Starting<D, G, S, Only> = [Only] extends [never]
  ? StartProblems<D, G, S>
  : IsAny<G> extends true
    ? never
    : Broken<D, G, S, Unwrap<Name<Only> | Exclude<Only, string>>> | WrongStandIns<D, G>;

/** Each of the keys `Keys`, or in the place of an unknown one, the known names. */
export type KnownKeys<D, G, Keys> = { readonly [N in keyof Keys]: KnownKey<D, G, Keys[N]> };

/** The provider `P` of `invoke`, or why it can't be run. */
export type Invoking<D, G, S, P, I> = Unless<
  AnyFunction extends P
    ? never
    : WrongCount<'the provider', P, I> | SlotProblems<D, G, S, Slots<D, Carries<never>, P, I>>,
  P
>;
type SlotProblems<D, G, S, Slot> =
  | Misfit<D, 'the provider', Slot>
  | UnmetNeeds<D, G, 'the provider', NeedsOf<Slot>>
  | Problems<D, G, S, 'the provider', NeedsOf<Slot>, true>;

/** The names that can't be read synchronously here: scoped ones at the root, and async ones before `start()`. */
export type OutOfReach<D, G, S> = Names<
  Live<
    | ('scope' extends S
        ? Where<G, { kind: 'declared'; key: Lacking<G, S> }>
        : unknown extends D
          ? never
          : Where<G, { kind: 'scoped' | 'declared' }>)
    | ('started' extends S ? never : Where<G, { kind: 'singleton'; async: true }>),
    S
  >
>;

export type Readable<D, G, S> = Shown<Known<D, G>, OutOfReach<D, G, S>> & PropertyKey;
export type Exported<D, G, S> = Readonly<Services<D, G, OutOfReach<D, G, S>>>;
