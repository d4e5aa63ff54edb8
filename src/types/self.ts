// How a method learns the type of its container, and hands back a new one.
import type { Container } from '../container.js';
import type { Fixed } from './logic.js';

/**
 * Holds D, G and S for inference. With no members it plays no part in assignability, and any two are identical: so
 * where a container is intersected with its subclass, only the container's `'~types'` signature remains.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export interface Types<D, G, S> {}

export interface Typed<D, G, S> {
  readonly '~types': () => Types<D, G, S>;
}

/**
 * Methods read D, G and S from `this`: taken from the class, all of G would be instantiated again at every call.
 * The second branch is there to infer `C`, as the subclass if there is one. An intersection would have every member
 * of the container compared.
 */
export type Self<C, D, G, S> = [S] extends [unknown] ? Typed<D, G, S> : C | Extends<C>;

/** In the type of a chain: it began on this subclass. */
export interface Extends<Sub> {
  readonly '~subclass': Sub;
}

/** What `C` is besides a container: its subclass, or `unknown`. */
type Subclass<C> = C extends unknown ? (HasMore<C> extends true ? Marked<C> : unknown) : never;
type Marked<C> = C extends Extends<infer Sub> ? Sub & Extends<Sub> : C & Extends<C>;
type HasMore<C> = keyof C extends keyof Container ? false : true;

/** The container `C` with a new D, G and S. A subclass keeps its members. `Fixed` stops inference from the result. */
export type Retyped<C, D, G, S> = NewContainer<D, G, Fixed<S>> & Subclass<C>;
type NewContainer<D, G, S> = Container<D, G, S> | never;

/** A container that is used with nothing in its type was filled by statements, so it may hold any name. */
export type InUse<D, G> = [keyof D | G] extends [never] ? unknown : D;

/**
 * No arguments. While `D` is being inferred, the second branch makes it `{}`. So `new Container()` starts a chain
 * that knows all its names, and a plain `Container` in an annotation or after `extends` may hold any.
 */
export type Fresh<D> = [D] extends [unknown] ? [] : never[] & { length: keyof D };
