// Keys and dependencies. A property that starts with `~` exists for the compiler only.
import type { If } from './logic.js';

/** A class, abstract too. `NewableFunction` admits one whose constructor is private. */
export type Class = (abstract new (...args: never) => unknown) | NewableFunction;

/** What a service is registered under: a non-empty string, a symbol or a class. */
export type Key = string | symbol | Class;

/** The part of a {@link Token} that holds the type of its service. */
export interface Carries<T> {
  readonly '~token': T;
}

/** A name or symbol that knows the type of its service. `token<T>()` makes one. */
export type Token<T> = (string | symbol) & Carries<T>;

/** What `literal(value)` returns. */
export interface Literal<T> {
  readonly '~literal': T;
}

/** What `tagged<T>(tag)` returns. */
export interface Tagged<T> {
  readonly '~tagged': T;
}

/** What `optional(key)` returns. */
export interface Optional<K> {
  readonly '~optional': K;
}

/** What `lazy(key)` returns. */
export interface Lazy<K> {
  readonly '~lazy': K;
}

/** What `ambient(key)` returns. */
export interface Ambient<K> {
  readonly '~ambient': K;
}

export type Helper = Literal<unknown> | Tagged<unknown> | Optional<Key> | Lazy<Key> | Ambient<Key | Optional<Key>>;

/** A key, what a helper such as `optional` returns, or an array or object of dependencies. */
export type Dependency = Key | Helper | readonly Dependency[] | { readonly [name: string]: Dependency };

/** An `inject` list: the provider's arguments, in order. */
export type List = readonly Dependency[];

/** An `inject` map: what the provider gets for some of the names that it asks for. */
export interface Redirects {
  readonly [name: string]: Dependency;
}

/** The key if the compiler can spell it: not a class, a token or a plain `string`. An enum member gives its value. */
export type Name<K> =
  K extends Carries<unknown> ? never : K extends string ? Spelt<`${K}`> : K extends symbol ? Spelt<K> : never;
type Spelt<K extends string | symbol> = {} extends Record<K, 1> ? never : K;

/** The key if it is a `string` or `symbol` whose value only the running program knows. */
export type Computed<K> = K extends Carries<unknown> ? never : K extends string | symbol ? Exclude<K, Spelt<K>> : never;

/** A key as a message shows it. */
export type Say<K> =
  K extends Carries<infer T>
    ? If<T, 'a token', 'a factory'>
    : K extends string
      ? [Spelt<K>] extends [never]
        ? 'a computed key'
        : `'${K}'`
      : K extends symbol
        ? 'a symbol'
        : K extends Class
          ? 'a class'
          : K extends Optional<infer Inner> | Lazy<infer Inner> | Ambient<infer Inner>
            ? Say<Inner>
            : 'a value';
