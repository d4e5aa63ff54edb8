// `Module<M>`: a container type that is written by hand. `M` is its description, as in
// `{ provides: { invoices: Invoices }; needs: { db: Db }; scoped: 'invoices' }`.
import type { Container } from '../container.js';
import type { Say } from './dependencies.js';
import type { StartProblems, UnmetNeeds } from './faults.js';
import type { EmptyModule, Kind, Known, Names, NewEntry, NewNeed, WithoutStandIns } from './graph.js';
import type { Column, If, IsAny } from './logic.js';
import type { Reworded, Unless, WrongType } from './messages.js';
import type { Deferred, Meets, PassedOn, ScopedAtRoot } from './resolving.js';
import type { Fits, Gives } from './services.js';

interface Description<Provided> {
  provides: object;
  needs?: object;
  values?: object;
  scoped?: Provided;
  async?: Provided;
}

/**
 * The type of a module, to write by hand, as `isolatedDeclarations` demands. To the compiler, importers see only
 * `provides` and the scope values in `values`, and must meet `needs`; at run time every key is imported. `scoped` and
 * `async` list the provided keys that are so. Assigning a container to it names whatever is left out.
 * @example
 * export const billing: Module<{ provides: { invoices: Invoices }; needs: { db: Db } }> = new Container()
 *   .registerSingleton('repo', Repo)
 *   .registerSingleton('invoices', Invoices);
 */
export type Module<M extends Description<keyof M['provides']>> = {
  readonly '~fits': (description: Exactly<M>) => Agrees;
} & Container<{}, Described<M>>;

/**
 * Holds `M` so that one description never passes for another, be it wider or narrower. `Required` keeps the compiler
 * from judging two `Module` types by their type arguments alone.
 */
export type Exactly<M> = (description: M, whole: Required<M>) => M;
type Agrees = 'what the Module type says';

/**
 * What a container's `'~fits'` returns. Two containers compare that method with `any` for `M`, so only a `Module`
 * sets off the check.
 */
export type Compared<D, G, M> =
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  IsAny<M> extends true ? any : Unless<Differences<D, G, M>, Agrees>;

type Part<M, Field, Else = {}> = Field extends keyof M ? NonNullable<M[Field]> : Else;
type Provides<M> = Part<M, 'provides'>;
type Needs<M> = Part<M, 'needs'>;
type Values<M> = Part<M, 'values'>;
type ScopedKeys<M> = Part<M, 'scoped', never>;
type AsyncKeys<M> = Part<M, 'async', never>;

// The graph that a description stands for.

type Described<M> = If<keyof Provides<M>, ProvidedEntry<M, keyof Provides<M>>, NeedsAlone<M>> | ValueEntry<Values<M>>;

/**
 * Which key needs what isn't said, so each has all the needs. Where something is scoped, a singleton's needs are
 * marked 'ambient', which no walk follows: a scoped need may be meant for another key.
 */
type ProvidedEntry<M, K> = K extends keyof Provides<M>
  ? NewEntry<
      K,
      Provides<M>[K],
      K extends ScopedKeys<M> ? 'scoped' : 'singleton',
      K extends ScopedKeys<M>
        ? NeedsIn<Needs<M>> | NeedsIn<Values<M>>
        : NeedsIn<Needs<M>, If<ScopedKeys<M>, 'ambient'>>,
      K extends AsyncKeys<M> ? true : false
    >
  : never;

/** A module that provides nothing, such as one of workers, still has its needs. */
type NeedsAlone<M> = NewEntry<EmptyModule, unknown, 'singleton', NeedsIn<Needs<M>, 'ambient'>>;

type NeedsIn<Map, How = never, K = keyof Map> = K extends keyof Map
  ? NewNeed<K, Map[K], How | ({} extends Pick<Map, K> ? 'optional' : never)>
  : never;

type ValueEntry<Map, K = keyof Map> = K extends keyof Map ? NewEntry<K, Required<Map>[K], 'declared'> : never;

// How a container differs from a description.

type Differences<D, G, M> = [WithoutStandIns<G>] extends [infer Graph]
  ? | WrongProvided<D, Graph, M, keyof Provides<M>>
    | LeftOutNeeds<D, G, Graph, M>
    | WrongValue<D, Graph, Values<M>, keyof Values<M> | Column<Graph, 'declaredName'>>
  : never;

type WrongProvided<D, Graph, M, K> = K extends keyof Provides<M>
  ? K extends Known<D, Graph>
    ? | (Gives<D, Graph, K> extends Provides<M>[K]
          ? never
          : WrongType<`${Say<K>} doesn't fit its type in provides`, Provides<M>[K], Gives<D, Graph, K>>)
      | LeftOutLifetime<Graph, M, K, NewNeed<K, unknown>>
    : `${Say<K>} is in provides, but is not registered`
  : never;

/** `start()` settles the singletons behind a scoped key, so only its async scoped and transient needs count. */
type LeftOutLifetime<G, M, K, N> =
  | (K extends ScopedKeys<M> ? never : If<ScopedAtRoot<G, never, N>, `${Say<K>} needs a scope: list it in scoped`>)
  | (K extends AsyncKeys<M>
      ? never
      : If<
          K extends ScopedKeys<M>
            ? Meets<G, never, N, { kind: 'scoped' | 'transient'; async: true }, PassedOn | 'scoped', Deferred>
            : Meets<G, never, N, { async: true }, Kind, Deferred>,
          `${Say<K>} is async: list it in async`
        >);

/** The module must start where nothing but its `needs` is there. That finds its own mistakes too. */
type LeftOutNeeds<D, G, Graph, M> = Reworded<
  StartProblems<Needs<M>, Graph, never> | UnmetNeeds<Needs<M>, Graph, 'the module', DeclaredOnly<D, G, M>>,
  'which nothing registers',
  'which is not in needs'
>;

/** A name that a chain declares and doesn't register is a need. Without a chain, statements may register any. */
type DeclaredOnly<D, G, M> = [G] extends [never]
  ? never
  : string extends keyof D
    ? never
    : NeedsIn<D, never, Exclude<keyof D, Names<G> | keyof Provides<M> | keyof Values<M>>>;

type WrongValue<D, G, Listed, K> = K extends keyof Listed
  ? K extends Column<G, 'declaredName'> | keyof D
    ? Fits<Required<Listed>[K], Gives<D, G, K>> extends true
      ? never
      : WrongType<`the scope value ${Say<K>} has another type in values`, Gives<D, G, K>, Listed[K]>
    : `${Say<K>} is in values, but is not declared with declareScoped`
  : `${Say<K>} is a scope value: list it in values`;
