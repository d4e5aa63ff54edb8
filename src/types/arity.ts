// Where two overloads of a method both refuse a call, the compiler prints both at length: "No overload matches this
// call". It says nothing of one that takes another number of arguments. So an overload that wasn't meant asks for two
// arguments more, through its rest parameter `...none`.
import type { AnyFunction, Inferring } from './logic.js';
import type { UnlessFound } from './messages.js';

type RuledOut = [never, never];
type Constructor = new (...args: never) => unknown;

/**
 * Adds nothing to the type of a parameter, and infers the argument as `Arg`. An object that holds an inline function
 * isn't inferred until it is too late, but the names of its properties are.
 */
export type Peek<Arg, Names extends PropertyKey> = Inferring<Arg> | Inferring<Record<Names, unknown>>;

/** For `(key, provider)`: it wasn't meant if a class is followed by an inject list or options. */
export type WithProvider<K, Arg, Names> = UnlessFound<
  K extends Constructor ? OptionsIn<Arg, Names> : never,
  [],
  RuledOut
>;
type OptionsIn<Arg, Names> = unknown extends Arg
  ? PropertyKey extends Names
    ? never
    : string extends Names
      ? never
      : Names
  : Arg extends AnyFunction
    ? never
    : Arg;

/** For `(Class, options?)`: it wasn't meant if the key is no class, or a function follows. */
export type WithoutProvider<K, Arg> = K extends Constructor
  ? UnlessFound<unknown extends Arg ? never : Extract<Arg, AnyFunction>, [], RuledOut>
  : RuledOut;

/** For one definition: it wasn't meant if `Item`, the item of a list, was inferred. */
export type NotAList<Item> = [Item] extends [never] ? [] : [never];
export type AnyList<Item> = [Item] extends [unknown] ? never : readonly Item[];
