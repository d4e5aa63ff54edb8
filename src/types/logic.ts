// Small tools that the other files share.

/** `Then` unless `Any` is `never`. The compiler works out both branches, so keep costly ones out of it. */
export type If<Any, Then, Else = never> = [Any] extends [never] ? Else : Then;

/**
 * To test a type that is worked out from G. Written in place as `[…] extends [never]`, the tuple would hold on to G,
 * and the compiler would instantiate all of the graph again for each test.
 */
export type IsNever<T> = [T] extends [never] ? true : false;

/** Stops inference through `T`, as `NoInfer` does from TypeScript 5.4 on. */
export type Fixed<T> = [T] extends [infer Same] ? Same : never;

/** Always `never`, so it adds nothing to a union. But the compiler infers the type parameters in `T` through it. */
export type Inferring<T> = [T] extends [unknown] ? never : T;

export type IsAny<T> = 0 extends 1 & T ? true : false;

export type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** The property names of any member of a union. */
export type KeysOf<T> = T extends unknown ? keyof T : never;

/** One field of every member of a union. It is a conditional type only because the compiler caches those. */
export type Column<Union, Field> = Field extends keyof Union ? Union[Field] : never;

/** Any class or function. It has no call signature, so in a union it leaves the typing of parameters to the rest. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type AnyFunction = Function;

/** Admits anything, and keeps literals from widening without making arrays read-only as `const T` would. */
export type Narrow = '' | 0 | boolean | {} | null | undefined | [] | Narrow[] | { [name: string]: Narrow };

/** Any one member of a union. The members become the overloads of a function, and inference reads the last. */
export type OneOf<Union> = (Union extends unknown ? (take: () => Union) => void : never) extends (
  take: infer All,
) => void
  ? All extends () => infer Last
    ? Last
    : never
  : never;
