// What `import` adds to the type of a container.
import type { Lifetime } from '../base/public-types.js';
import type { AnyEntry, Find, Names, NewEntry, WithoutStandIns } from './graph.js';
import type { If } from './logic.js';
import type { InUse, Retyped } from './self.js';

/** The container `C` once it has imported a `Container<D2, G2>`. Overrides aren't imported. */
export type Imported<C, D, G, S, D2, G2> = Retyped<
  C,
  Merged<D, D2>,
  Joined<G, S, WithoutStandIns<G2>> | Unlisted<D, D2, G2>,
  S
>;
type Merged<D, D2> = If<keyof D2, unknown extends D ? D2 & Record<string, unknown> : If<keyof D, D & D2, D2>, D>;

/** A module with nothing in its type was filled by statements, so it may bring any name. */
type Unlisted<D, D2, G2> =
  unknown extends InUse<D2, G2> ? If<keyof D, never, NewEntry<string, unknown, 'local'>> : never;

/** What a scope imports is its own, and shadows its parents'. */
type Joined<G, S, G2> = 'scope' extends S ? Exclude<G, Find<G, Names<G2>>> | Local<G2> : G | G2;
type Local<E> = E extends AnyEntry & { kind: Lifetime } ? NewEntry<E['key'], E['type'], 'local', E['needs']> : E;
