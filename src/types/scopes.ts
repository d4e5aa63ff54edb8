// Scopes and their values.
import type { Say } from './dependencies.js';
import type { IsOpen, Unnamed, Where } from './graph.js';
import type { Column, KeysOf } from './logic.js';
import type { Unless } from './messages.js';
import type { InUse, Retyped } from './self.js';
import type { Fits, Gives } from './services.js';
import type { GivenEach } from './state.js';

/** A name that was declared up front may be a scope value too: a `declareScoped` statement leaves no trace. */
type ValueNames<D, G> = (keyof D | Column<G, 'declaredName'>) & PropertyKey;

export type ScopeValues<D, G> = object & { readonly [K in ValueNames<D, G>]?: Gives<D, G, K> };

/** The values `V`, or what is wrong with them that their being a {@link ScopeValues} doesn't rule out. */
export type Giving<D, G, V> = Unless<
  V extends object ? WrongValue<D, G, V, keyof V> : never,
  V | (V & ScopeValues<D, G>)
>;
type WrongValue<D, G, V, K> = K extends keyof V
  ? {} extends Pick<V, K>
    ? never
    : K extends ValueNames<D, G>
      ? Fits<V[K], Gives<D, G, K>> extends true
        ? never
        : `the scope value ${Say<K>} is of the wrong type`
      : IsOpen<D, G> extends true
        ? never
        : [Unnamed<Where<G, { kind: 'declared' }>>] extends [never]
          ? `${Say<K>} is not a scope value: declare it with declareScoped`
          : never
  : never;

/** A value that may be absent counts as given, and a computed key as every one. */
type Supplied<G, V> = Extract<Column<G, 'declaredName'>, KeysOf<V>>;

export type OpenedScope<C, D, G, S, V> = Retyped<C, InUse<D, G>, G, S | 'scope' | GivenEach<Supplied<G, V>>>;
