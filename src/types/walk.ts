// Following needs through the graph. `Through` is the kinds of entry that a walk goes on from, and `Skip` the ways of
// needing that it ignores. Walks are breadth first and tail recursive, and `Seen` ends their cycles.
import type { Name } from './dependencies.js';
import type { AnyEntry, AnyNeed, Find, KeyOf, Where } from './graph.js';
import type { Column, If, IsNever } from './logic.js';
import type { NoOverride, Overridden } from './state.js';

/** The keys of these needs. */
export type Followed<N, Skip> = N extends AnyNeed ? If<N['how'] & Skip, never, N['key']> : never;

/** The keys that these entries need. */
export type Edges<E, Through, Skip> = E extends { kind: Through; needs: infer N } ? Followed<N, Skip> : never;

/** These entries, less the overridden ones, which need nothing. */
export type Live<E, S> = [S] extends [NoOverride]
  ? E
  : E extends AnyEntry
    ? Overridden<E['key']> extends S
      ? never
      : E
    : never;

/** Finding a class key means a search of the graph, so a walk that stops at singletons doesn't look them up. */
type Visit<G, S, K, Through> = Live<
  Find<G, 'singleton' extends Through ? K : Extract<K, Column<G, 'shortLivedKey'>>>,
  S
>;

/** The entries that the keys `Next` lead to, their own included. */
export type Reach<G, S, Next, Through, Skip, Seen = never> = [Next] extends [never]
  ? Visit<G, S, Seen, Through>
  : Reach<G, S, Exclude<Edges<Visit<G, S, Next, Through>, Through, Skip>, Seen | Next>, Through, Skip, Seen | Next>;

/** Going backwards, all classes and tokens count as one vertex, which can only make the answer larger. */
type Vertex<K> = K extends unknown ? If<Name<K>, Name<K>, ''> : never;
type Consumers<G, Through, Skip> = {
  [E in Where<G, { kind: Through }> as NeededVertex<Column<E, 'needs'>, Skip>]: Vertex<KeyOf<E>>;
};
type NeededVertex<N, Skip> = N extends unknown ? Vertex<Followed<N, Skip>> & PropertyKey : never;

/** The vertices that may lead to the vertices `Next`. */
type Upstream<Index, Next, Seen = never> = [Next] extends [never]
  ? Seen
  : Upstream<Index, Exclude<Column<Index, Next>, Seen | Next>, Seen | Next>;

/**
 * What the keys `From` lead to, if that may include one of the entries `Suspects`; else nothing. The backward walk
 * is the same for every `resolve`, so the compiler does it once, and only a call that is likely to fail walks forward.
 */
export type ReachIf<Suspects, G, S, From, Through, Skip> = [Suspects] extends [never]
  ? never
  : IsNever<Extract<Vertex<From>, Upstream<Consumers<G, Through, Skip>, Vertex<KeyOf<Suspects>>>>> extends true
    ? never
    : Reach<G, S, From, Through, Skip>;
