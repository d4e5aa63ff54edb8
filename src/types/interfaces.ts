// `as<V>()`: giving the registered names in `V` the types in `V`.
import type { Say } from './dependencies.js';
import type { Suits } from './faults.js';
import type { AnyEntry, IsOpen, Known, NewEntry } from './graph.js';
import type { Printed, WrongType } from './messages.js';
import type { Retyped } from './self.js';
import type { Gives } from './services.js';

/** What `V` must extend: for each of its names, `unknown` if all is well, or else the problem. */
export type Implemented<D, G, V> = [V] extends [unknown] ? { [K in keyof V]: Verdict<D, G, K, V[K]> } : never;

type Verdict<D, G, K, Interface> =
  K extends Known<D, G>
    ? Suits<Gives<D, G, K>, Interface> extends true
      ? unknown
      : Printed<WrongType<`${Say<K>} doesn't fit this type`, Interface, Gives<D, G, K>>>
    : IsOpen<D, G> extends true
      ? unknown
      : `${Say<K>} is not registered.`;

export type WithInterfaces<C, D, G, S, V> = Retyped<
  C,
  [keyof V & keyof D] extends [never] ? D : { [K in keyof D]: K extends keyof V ? V[K] : D[K] },
  Widened<G, V> | Assumed<V, Exclude<keyof V, Known<D, G>>>,
  S
>;

/** The entry of an alias holds its target in place of a type, so with a type it counts as a transient. */
type Widened<E, V> = E extends AnyEntry & { key: keyof V }
  ? NewEntry<E['key'], V[E['key']], E['kind'] extends 'alias' ? 'transient' : E['kind'], E['needs'], E['async']>
  : E;

/** A container that may hold any name is taken at its word. */
type Assumed<V, K> = K extends keyof V ? NewEntry<K, V[K], 'local'> : never;
