// What a provider needs: each dependency, paired with the type of the parameter or property that takes it.
import type { Ambient, Helper, Key, Lazy, List, Name, Optional } from './dependencies.js';
import type { AnyNeed, NewNeed } from './graph.js';
import type { AnyFunction, If } from './logic.js';
import type { AnyCallShape, Read } from './providers.js';
import type { Inline } from './services.js';

/** A slot is a `Need` whose key is still any dependency, as it was written. */
export type Slots<D, K, P, I> = SlotsOf<D, K, Read<P>, I>;
type SlotsOf<D, K, R, I> = R extends AnyCallShape
  ? Blurred<R['exact'], I extends List ? ListSlots<Taking<R['params'], I>, I> : DepsSlots<D, K, First<R['params']>, I>>
  : never;

/** The slots of an `init` or a decorator, whose deps come second. */
export type HookSlots<D, K, P> = AnyFunction extends P ? never : SecondSlots<D, K, Read<P>>;
type SecondSlots<D, K, R> = R extends AnyCallShape
  ? Blurred<R['exact'], DepsSlots<D, K, NonNullable<R['params'][1]>, {}>>
  : never;

/** The slots of a factory's function, whose deps come first whatever follows them. */
export type FactorySlots<D, K, P> = FirstSlots<D, K, Read<P>>;
type FirstSlots<D, K, R> = R extends AnyCallShape
  ? Blurred<R['exact'], DepsSlots<D, K, NonNullable<R['params'][0]>, {}>>
  : never;

type Blurred<Exact, Slot> = Exact extends true
  ? Slot
  : Slot extends AnyNeed
    ? NewNeed<Slot['key'], unknown, Slot['how']>
    : never;

/** The overloads that take as many arguments as the list has. A function may leave a whole list unread. */
export type Taking<A, I extends List> = A extends unknown[]
  ? { -readonly [N in keyof I]: never } extends A
    ? A
    : never
  : never;

type ListSlots<A extends unknown[], I extends List> = number extends I['length']
  ? never
  : { [N in keyof I]: NewNeed<I[N], If<A, At<A, N>, unknown>> }[number];
type At<A extends unknown[], N> = A extends unknown ? Stated<N extends keyof A ? A[N] : A[number]> : never;
type Stated<T> = keyof Inline extends keyof T ? unknown : T;

/** The first parameter. Nothing is asked for a built-in, which has an overload that takes nothing. */
type First<A extends unknown[]> = [Extract<A, []>] extends [never] ? NonNullable<A[0]> : never;

type DepsSlots<D, K, T, I> =
  IsOpaque<D, K, T, I> extends true ? RedirectSlots<I> : NamedSlots<T, I> | RedirectSlots<Omit<I, keyof T>>;

type NamedSlots<T, I, N = keyof T> = N extends keyof T & string
  ? NewNeed<N extends keyof I ? I[N] : N, T[N], {} extends Pick<T, N> ? 'optional' : never>
  : never;

/** The name may be destructured with a default, which the compiler can't see. */
type RedirectSlots<I, N = keyof I> = N extends keyof I ? NewNeed<I[N], unknown, 'optional'> : never;

/**
 * Whether the type of a deps parameter doesn't say what is read from it: the compiler supplied it, it takes any name,
 * or it is the map of all services, which shows in its listing the very key that is being registered.
 */
type IsOpaque<D, K, T, I> = [T] extends [Primitive | readonly unknown[]]
  ? true
  : keyof Inline extends keyof T
    ? true
    : string extends keyof T
      ? true
      : IsWholeMap<D, K, T, I>;
type IsWholeMap<D, K, T, I> = [Name<K>] extends [never]
  ? [keyof D] extends [keyof T]
    ? If<keyof D, true, false>
    : false
  : [K] extends [Exclude<keyof T, keyof I>]
    ? true
    : false;
export type Primitive = string | number | bigint | boolean | symbol;

/** The keys behind slots, through helpers, arrays and objects. */
export type NeedsOf<Slot> = Slot extends AnyNeed ? Unwrap<Slot['key'], Slot['type'], Slot['how']> : never;

export type Unwrap<K, T = unknown, How = never> = unknown extends K
  ? never
  : K extends Key
    ? NewNeed<K, T, How>
    : K extends Helper
      ? UnwrapHelper<K, T, How>
      : K extends List
        ? number extends K['length']
          ? never
          : { [N in keyof K]: Unwrap<K[N], Part<T, N>, Exclude<How, 'optional'>> }[number]
        : string extends keyof K
          ? never
          : { [N in keyof K]-?: Unwrap<K[N], Part<T, N>, Exclude<How, 'optional'>> }[keyof K];

type UnwrapHelper<K, T, How> =
  K extends Optional<infer Inner>
    ? Unwrap<Inner, T, How | 'optional'>
    : K extends Lazy<infer Inner>
      ? Unwrap<Inner, Returned<T>, How | 'lazy'>
      : K extends Ambient<infer Inner>
        ? Unwrap<Inner, Returned<T>, How | 'ambient'>
        : never;

/** What a function must return to be a `T`. Anything will do for `void`. */
type Returned<T> = T extends () => infer R ? (void extends R ? unknown : R) : T extends undefined ? never : unknown;

/** What the member `N` of an array or object must be for the whole to be a `T`. */
type Part<T, N> = T extends undefined
  ? never
  : N extends keyof T
    ? T[N]
    : T extends readonly unknown[]
      ? T[number]
      : unknown;
