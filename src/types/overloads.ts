// The parameters of each of the last eight overloads of a class or function, as a union.
import type { If } from './logic.js';

/** TypeScript 5.2 matches a pattern only against as many signatures as it has. Equal ones would count once. */
interface Padding {
  new (...args: never): 1;
  new (...args: never): 2;
  new (...args: never): 3;
  new (...args: never): 4;
  new (...args: never): 5;
  new (...args: never): 6;
  new (...args: never): 7;
  (...args: never): 1;
  (...args: never): 2;
  (...args: never): 3;
  (...args: never): 4;
  (...args: never): 5;
  (...args: never): 6;
  (...args: never): 7;
}

/** An intersection takes `new (...args: any[])` for a mixin, and drops it. */
export type Constructors<P> = If<Padded<P>, Padded<P>, unknown[]>;
type Padded<P> = Padding & P extends {
  new (...args: infer A1): unknown;
  new (...args: infer A2): unknown;
  new (...args: infer A3): unknown;
  new (...args: infer A4): unknown;
  new (...args: infer A5): unknown;
  new (...args: infer A6): unknown;
  new (...args: infer A7): unknown;
  new (...args: infer A8): unknown;
}
  ? A1 | A2 | A3 | A4 | A5 | A6 | A7 | A8
  : unknown[];

export type Calls<P> = Padding & P extends {
  (...args: infer A1): unknown;
  (...args: infer A2): unknown;
  (...args: infer A3): unknown;
  (...args: infer A4): unknown;
  (...args: infer A5): unknown;
  (...args: infer A6): unknown;
  (...args: infer A7): unknown;
  (...args: infer A8): unknown;
}
  ? A1 | A2 | A3 | A4 | A5 | A6 | A7 | A8
  : unknown[];
