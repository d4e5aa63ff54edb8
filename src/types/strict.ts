// The calls that `strict()` refuses. The one check that follows needs, of async scoped services, is in resolving.ts.
import type { List, Say } from './dependencies.js';
import type { Names } from './graph.js';
import type { AnyFunction, If, IsAny, OneOf } from './logic.js';
import type { Printed, UnlessFound } from './messages.js';
import type { ParamsOf } from './providers.js';
import type { Suggestions, UnknownName } from './resolving.js';
import type { IsStrict } from './state.js';

export type StrictMisuse<G, S, K, P, I, Replace> =
  IsStrict<S> extends true ? Duplicate<G, S, K, Replace> | DefaultedFunction<K, P, I> : never;

/** A scope may register a name again, to shadow its parent's. */
export type Duplicate<G, S, K, Replace> =
  IsStrict<S> extends true
    ? 'scope' extends S
      ? never
      : true extends Replace
        ? never
        : AlreadyRegistered<K, Names<G>>
    : never;
type AlreadyRegistered<K, Taken> = K extends Taken
  ? `${Say<K>} is already registered: pass { replace: true } to replace it`
  : never;

/** With no inject list, `(now = Date.now) => …` would get the deps object as `now`. */
type DefaultedFunction<K, P, I> = I extends List
  ? never
  : TakesOptionalFunction<ParamsOf<P>> extends true
    ? `${Say<K>} would get the deps object in place of its default function: give it the inject list []`
    : never;
type TakesOptionalFunction<Params extends unknown[], First = NonNullable<Params[0]>> = [] extends Params
  ? IsAny<Params[0]> extends true
    ? false
    : [First] extends [never]
      ? false
      : [First] extends [AnyFunction]
        ? true
        : false
  : false;

/**
 * The key `K` of an override. Without `strict()` it may be registered later. The message is in a tuple, or an editor
 * would offer it as a key. TypeScript 5.2 offers what this type is for the empty string, so that gives the known names.
 */
export type OverrideKey<D, G, S, K> = UnlessFound<
  NotOverridable<D, G, S, K> | Extract<K, ''>,
  K,
  K extends '' ? Suggestions<D, G> : [Printed<NotOverridable<D, G, S, K>>]
>;
type NotOverridable<D, G, S, K> =
  IsStrict<S> extends true ? `${Say<UnknownName<D, G, K>>} is not registered, so it can't be overridden` : never;

/** In a message: `declareScoped` takes each of these names, which are `Count` in number. */
interface ListEveryKey<Names, Count> {
  length: Count;
  readonly '~keys'?: Names;
}

/**
 * What `strict()` demands of the arguments of `declareScoped<V>`. Once `V` is written, the compiler infers nothing from the arguments, so it can
 * only count them.
 */
export type StrictKeys<G, S, V, Keys extends unknown[]> = UnlessFound<
  Demands<G, S, V, Keys>,
  unknown,
  Demands<G, S, V, Keys>
>;

type Demands<G, S, V, Keys extends unknown[]> =
  IsStrict<S> extends true
    ? If<Redeclared<G, S, Keys[number]>, Printed<Redeclared<G, S, Keys[number]>>, EveryKey<Spread<keyof V>, Keys>>
    : never;
type EveryKey<Listed, Keys extends unknown[]> = [Listed] extends [never]
  ? never
  : string extends Listed
    ? never
    : number extends Keys['length']
      ? ListEveryKey<Listed, Size<Listed>>
      : never;
/** The compiler would print `keyof Request`. A union that it has had to rebuild is printed member by member. */
type Spread<Listed> = (Listed extends unknown ? [Listed] : never)[0];
type Redeclared<G, S, K> = 'scope' extends S ? never : `${Say<Extract<K, Names<G>>>} is already registered`;

/** How many members a union has: `Size<'user' | 'tenant'>` is 2. */
type Size<Union, Counted extends unknown[] = []> = [Union] extends [never]
  ? Counted['length']
  : Size<Exclude<Union, OneOf<Union>>, [...Counted, unknown]>;
