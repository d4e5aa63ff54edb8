// The type that a key or dependency gives.
import type { Container } from '../container.js';
import type { Ambient, Carries, Class, Lazy, List, Literal, Optional, Tagged } from './dependencies.js';
import type { AnyEntry, Find, IsOpen, Known, Names, StandIns, Where } from './graph.js';
import type { AnyFunction, Column, IsAny, Same } from './logic.js';

/** What the dependency `K` gives; `Else` for a name that isn't known. */
export type Gives<D, G, K, Else = unknown, Seen = never> =
  K extends Carries<infer T>
    ? T
    : K extends PropertyKey
      ? GivesByName<D, G, K, Else, Seen>
      : K extends Class
        ? GivesByClass<D, G, K>
        : GivesByHelper<D, G, K, Else>;

export type GivesEach<D, G, Group, Else = unknown> = { -readonly [N in keyof Group]: Gives<D, G, Group[N], Else> };

type GivesByName<D, G, K, Else, Seen> = K extends keyof D
  ? unknown extends D[K]
    ? Registered<D, G, K, D[K], Seen>
    : D[K]
  : Registered<D, G, K, Else, Seen>;

type Registered<D, G, K, Else, Seen> =
  K extends Names<G>
    ? unknown extends G
      ? Else
      : TypeOf<D, G, Find<G, K>, Seen>
    : K extends StandIns<G>
      ? Column<Where<G, { standInName: K; kind: 'standIn' }>, 'type'>
      : K extends 'container'
        ? Builder<D, G>
        : Else;

/** `Seen` ends a cycle of aliases. */
type TypeOf<D, G, E, Seen> = E extends AnyEntry
  ? E['kind'] extends 'alias'
    ? E['key'] extends Seen
      ? unknown
      : Gives<D, G, E['type'], unknown, Seen | E['key']>
    : E['type']
  : never;

type GivesByClass<D, G, K> = Same<K, typeof Container> extends true ? Builder<D, G> : Instance<K>;

/** `prototype` also serves a private constructor, and leaves a generic class open. A bare constructor type has none. */
export type Instance<K> = K extends { prototype: infer T }
  ? IsAny<T> extends false
    ? T
    : K extends abstract new (...args: never) => infer Made
      ? Made
      : unknown
  : unknown;

type GivesByHelper<D, G, K, Else> =
  K extends Literal<infer T>
    ? T
    : K extends Tagged<infer T>
      ? T[]
      : K extends Optional<infer Inner>
        ? Gives<D, G, Inner, Else> | undefined
        : K extends Lazy<infer Inner> | Ambient<infer Inner>
          ? () => Gives<D, G, Inner, Else>
          : List extends K
            ? unknown
            : GivesEach<D, G, K, Else>;

/** The name-to-type map, less the names in `Hidden`. */
export type Services<D, G, Hidden = never> = Listed<D, G, Hidden> & Unlisted<D, G>;
type Listed<D, G, Hidden> = [Known<D, G>] extends [never]
  ? unknown
  : { [K in Shown<Known<D, G>, Hidden> & PropertyKey]: Gives<D, G, K> };
type Unlisted<D, G> = IsOpen<D, G> extends true ? Record<string, unknown> : unknown;
export type Shown<Keys, Hidden> = [Hidden] extends [never] ? Keys : Exclude<Keys, Hidden>;

/** The container that a provider is handed. It may be any scope, and may hold more by the time that it is used. */
type Builder<D, G> = Container<Listed<D, G, never> & Record<string, unknown>> | never;

declare const inline: unique symbol;

/** Marks the deps that the compiler typed, to tell them from the ones that a provider declared. */
export interface Inline {
  readonly [inline]?: never;
}

/** What an inline function is offered. A singleton isn't offered what belongs to a scope. */
export type Deps<D, G, L> =
  'container' extends Names<G>
    ? Services<D, G, HiddenFrom<G, L>> & Inline
    : Services<D, G, HiddenFrom<G, L>> & { container: Builder<D, G> } & Inline;
type HiddenFrom<G, L> = L extends 'singleton' ? Column<G, 'scopedName'> : never;

/** What the key `K` must give, where it is declared or carries a type. */
export type Wanted<D, K> = K extends 'container' ? unknown : Gives<D, never, K>;

/** Whether a service of type `T` will do for `Want`. Nothing is known of an `unknown`, so it isn't held against it. */
export type Fits<T, Want> = [T] extends [Want] ? true : unknown extends T ? true : false;

/** What `override` takes for a service of type `T`: any part of an object, to any depth. */
export type Fake<T> = T extends AnyFunction | readonly unknown[]
  ? T
  : T extends object
    ? { [N in keyof T]?: T[N] | Fake<T[N]> }
    : T;

/** What `registerFactory` registers: `create` makes a new `T` from the arguments `A`. */
export interface Factory<A extends unknown[], T> {
  /**
   * Makes a new one, which is the caller's to dispose.
   * @example
   * const invoice = app.resolve('invoiceFactory').create('2024-001');
   */
  create(...args: A): T;
}
