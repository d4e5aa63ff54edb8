// The marks in S, the state of a container. The other marks are the strings 'started', 'scope' and 'strict'.

/** In the type of a scope: it has this scope value. */
export interface Given<K> {
  given: K;
}

/** In the type of a container: this key is overridden. */
export interface Overridden<K> {
  overridden: K;
}

/** Every mark but `Overridden`. */
export type NoOverride = string | Given<unknown>;

/** One mark for each of the scope values `K`. */
export type GivenEach<K> = K extends unknown ? Given<K> : never;
export type OverriddenEach<K> = K extends unknown ? Overridden<K> : never;

/** A state of `any` or `unknown` holds every mark, yet `strict()` must be asked for. */
export type IsStrict<S> = unknown extends S ? false : 'strict' extends S ? true : false;
