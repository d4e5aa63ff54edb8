// What can be told of one call without looking at the graph.
import type { List, Say } from './dependencies.js';
import type { AnyNeed } from './graph.js';
import type { AnyFunction, If } from './logic.js';
import type { UnlessAny, WrongDependency, WrongType } from './messages.js';
import type { HookSlots, Primitive, Slots, Taking } from './needs.js';
import type { Output, Schema } from './options.js';
import type { AnyCallShape, ParamsOf, Passed, Read, ServiceOf } from './providers.js';
import type { Fits, Gives, Wanted } from './services.js';
import type { StrictMisuse } from './strict.js';

/** The key `K` of a service, or what is wrong with its registration. */
export type ServiceKey<D, G, S, K, P, I, Init, O extends Schema, Replace, Async> = UnlessAny<
  Misuse<D, K, Passed<P>, I, Passed<Init>, O, Async> | StrictMisuse<G, S, K, Passed<P>, I, Replace>,
  K
>;

/**
 * Inferring the arguments anew hides the rest from the compiler's measuring of variance. An editor sets that off to
 * complete a string, and it would take seconds.
 */
export type Misuse<D, K, P, I, Init, O, Async> = [D, K, P, I, Init, O, Async] extends [
  infer D2,
  infer K2,
  infer P2,
  infer I2,
  infer Init2,
  infer O2 extends Schema,
  infer Async2,
]
  ? AnyFunction extends P2
    ? never
    : | WrongCount<Say<K2>, P2, I2>
      | Misfit<D2, Say<K2>, Slots<D2, K2, P2, I2> | HookSlots<D2, K2, Init2>>
      | WrongResult<D2, K2, Output<ServiceOf<P2, Async2>, O2>>
      | WrongHook<'init', K2, Init2, Output<ServiceOf<P2, Async2>, O2>>
  : never;

export type WrongCount<Who extends string, P, I> = Miscounted<Who, P, Read<P>, I>;
type Miscounted<Who extends string, P, R, I> = R extends AnyCallShape
  ? I extends List
    ? WrongLength<Who, P, R['params'], I>
    : [Taking<R['params'], []> | Taking<R['params'], ['deps']>] extends [never]
      ? `${Who} takes several arguments, so it needs an inject list`
      : [R['params']] extends [[Primitive, ...unknown[]]]
        ? unknown extends R['params'][0]
          ? never
          : `${Who} takes no deps object, so it needs an inject list`
        : never
  : never;

/** A function that takes nothing may still have a list, to have other services built first. */
type WrongLength<Who extends string, P, A extends unknown[], I extends List> = number extends I['length']
  ? never
  : [P, A] extends [(...args: never) => unknown, []]
    ? never
    : If<Taking<A, I>, never, `${Who} takes ${Arguments<A['length']>}, but its list has ${I['length']}`>;
type Arguments<N extends number> = number extends N ? 'more arguments' : N extends 1 ? '1 argument' : `${N} arguments`;

/** The slots whose type is already known to be wrong: declared names, classes, tokens and helpers. */
export type Misfit<D, Who extends string, Slot> = Slot extends AnyNeed
  ? Fits<Gives<D, never, Slot['key'], never>, Slot['type']> extends true
    ? never
    : IsUnchecked<Slot['key']> extends true
      ? never
      : WrongDependency<Who, Slot['key'], Slot['type'], Gives<D, never, Slot['key'], never>>
  : never;

/** The built-in container is whatever its consumer says, and so is a tag whose type wasn't stated. */
type IsUnchecked<K> = K extends 'container' | { prototype: { '~types': unknown } }
  ? true
  : K extends { '~tagged': infer T }
    ? unknown extends T
      ? true
      : false
    : false;

export type WrongResult<D, K, T> =
  Fits<T, Wanted<D, K>> extends true
    ? never
    : WrongType<`${Say<K>} is given a service that doesn't fit its type`, Wanted<D, K>, T>;

export type WrongHook<What extends string, K, P, T> = AnyFunction extends P
  ? never
  : Fits<T, ParamsOf<P> extends [] ? unknown : ParamsOf<P>[0]> extends true
    ? never
    : WrongType<`the ${What} of ${Say<K>} takes a service of another type`, ParamsOf<P>[0], T>;
