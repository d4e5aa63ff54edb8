// What a class or function takes and makes.
import type { List } from './dependencies.js';
import type { AnyFunction, IsAny, Same } from './logic.js';
import type { Calls, Constructors } from './overloads.js';
import type { Deps, GivesEach, Inline, Instance } from './services.js';

/**
 * Any class or function. The first member only types the parameters of an inline function, and keeps the literals
 * that it returns from widening; what an annotated one needs may be registered later.
 */
export type Provider<D, G, L, I, T = unknown> = ((...args: Offered<D, G, L, I>) => T | Promise<T>) | AnyFunction;

type Offered<D, G, L, I> = I extends List
  ? GivesEach<D, G, I> extends infer Args extends unknown[]
    ? Args
    : never
  : [
      deps: [keyof I] extends [never]
        ? Deps<D, G, L>
        : Without<Deps<D, G, L>, keyof I | keyof Inline> & GivesEach<D, G, I> & Inline,
    ];
type Without<T, Keys> = { [N in keyof T as Exclude<N, Keys>]: T[N] };

/** An `init` or a decorator, typed as a {@link Provider} is. */
export type Hook<D, G, L, T> = ((service: T, deps: Deps<D, G, L>) => unknown) | AnyFunction;

/** `Params` is a union where there are overloads. Unless `Exact`, only their names and number are to be trusted. */
export interface CallShape<Params, Result, Exact = true> {
  params: Params;
  result: Result;
  exact: Exact;
}

export interface AnyCallShape {
  params: unknown[];
  result: unknown;
  exact: boolean;
}

/** `P` is all of {@link Provider} while the compiler has yet to look at an inline function, or if there is none. */
export type Read<P> = AnyFunction extends P ? CallShape<unknown[], IsAny<P> extends true ? P : unknown> : ReadEach<P>;

/** Sheds the {@link Provider} or {@link Hook} that stands for none. It holds G, which is costly to carry about. */
export type Passed<P> = AnyFunction extends P ? AnyFunction : P;

/** A signature that can stand for the whole of `P` is its only one, and isn't generic. */
type ReadEach<P> = P extends abstract new (...args: infer A) => infer T
  ? (new (...args: A) => T) & Members<P> extends P
    ? CallShape<A, IsVague<T> extends true ? Instance<P> : T>
    : CallShape<Constructors<P>, Instance<P>, Same<Instance<P>, T>>
  : P extends (this: infer This, ...args: infer A) => infer T
    ? ((this: This, ...args: A) => T) & Members<P> extends P
      ? CallShape<A, Made<This, T>>
      : CallShape<Calls<P>, T, false>
    : CallShape<unknown[], Instance<P>>;
type Members<P> = { [N in keyof P]: P[N] };

/** A function-style constructor returns nothing, and makes its `this`. */
type Made<This, T> = unknown extends This ? T : [T] extends [void] ? This : T;

/** A bare `Map` or `Set` would hold `unknown`, which suits no consumer. Like any generic class, it is left open. */
type IsVague<T> = T extends { values(): Iterable<infer Item> } ? (unknown extends Item ? true : false) : false;

export type ResultOf<P> = Read<P> extends { result: infer T } ? T : never;
export type ParamsOf<P> = Read<P> extends { params: infer A extends unknown[] } ? A : never;

/** A bare thenable is an ordinary service. */
interface FullPromise<T> extends PromiseLike<T> {
  catch: unknown;
  finally: unknown;
}
type Settled<T> = T extends FullPromise<unknown> ? Awaited<T> : T;

/** The service that `P` builds. A constructor is never async, nor is a function whose `async` option is `false`. */
export type ServiceOf<P, Async = true> = [Async] extends [false]
  ? ResultOf<P>
  : P extends (...args: never) => unknown
    ? Settled<ResultOf<P>>
    : ResultOf<P>;

/** Asked this way round, a provider that has an error of its own doesn't count as async, and cause a second. */
export type AnyAsync<P, Init, Async = true> = [(false extends Async ? never : AsyncIf<P>) | AsyncIf<Init>] extends [
  false,
]
  ? false
  : true;

/** `true` if `P` is a function that always returns a promise, else `never`. */
type AsyncIf<P> = AnyFunction extends P
  ? never
  : [P] extends [(...args: never) => infer T]
    ? IsAny<T> extends true
      ? never
      : [T] extends [never]
        ? never
        : [T] extends [FullPromise<unknown>]
          ? true
          : never
    : never;
