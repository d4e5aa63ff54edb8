// How a problem becomes a compile error. A problem is a sentence, or a pair of a sentence and its facts:
//   "'users' needs 'db', which nothing registers"
//   ["'users' needs 'db' to be of another type", { wanted: Db; found: string }]
// A check gives a union of problems, which is `never` if all is well.
import type { Carries, Class, Say } from './dependencies.js';
import type { If, OneOf } from './logic.js';

/** `T`, unless there are problems: then those, which the compiler prints as the type that it wanted. */
export type Unless<Problems, T> = UnlessFound<Problems, T, Printed<Problems>>;
export type UnlessFound<Problems, T, Else> = [Found<Problems>] extends [never] ? T : Else;

/** The same with one problem only, as a registration's error must be short. A sentence goes before a pair. */
export type UnlessAny<Problems, T> = UnlessFound<Problems, T, Printed<Chief<Problems>>>;
type Chief<Problems> = [Problems] extends [infer All]
  ? OneOf<If<Extract<All, string>, Extract<All, string>, All>>
  : never;

// In generic code, the compiler judges a conditional type by its branches, and leaves out one that is `any`.
/* eslint-disable @typescript-eslint/no-explicit-any */
/** `never` if there are no problems, and if they can't be worked out: so a call in generic code compiles. */
type Found<Problems> = [Problems] extends [never] ? never : any;
/** An index that is 0 while `K` is generic, and any number once it is known. */
export type OnceKnown<K> = [K] extends [unknown] ? any : 0;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** `infer` keeps the compiler from exploring them while generic. The full stop makes it print them, not an alias. */
export type Printed<Problems> = [Problems] extends [infer Problem]
  ? Problem extends [infer Text extends string, infer Facts]
    ? [`${Text}.`, Facts]
    : `${Problem & string}.`
  : never;

/** The sentences alone. An array or object argument would be compared with a pair member by member, and hide it. */
export type WithoutFacts<Problem> = Problem extends [infer Text, unknown] ? Text : Problem;

export type WrongType<Text, Wanted, Found> = [Text, { wanted: Wanted; found: Found }] | never;

export type WrongDependency<Who extends string, K, Wanted, Found> = WrongType<
  `${Who} needs ${Say<K>} to be of another type`,
  Wanted,
  Found
>;

/**
 * A sentence can only say "a class", so if `K` is one, this adds it to the facts under the name `Label`.
 * `ShowingClass<'a class is scoped', 'class', typeof Repo>` is `['a class is scoped', { class: Repo }]`.
 */
export type ShowingClass<Problem, Label extends string, K> =
  K extends Carries<unknown>
    ? Problem
    : K extends Class & { prototype: infer Instance }
      ? WithFacts<Problem, Record<Label, Instance>>
      : Problem;

/** A sentence about each of the keys `K`: `About<'db', 'is async'>` is `"'db' is async"`. */
export type About<K, Rest extends string> = K extends unknown ? ShowingClass<`${Say<K>} ${Rest}`, 'class', K> : never;

type WithFacts<Problem, More> = Problem extends [infer Text, infer Facts]
  ? [Text, { [N in keyof (More & Facts)]: (More & Facts)[N] }]
  : [Problem, { [N in keyof More]: More[N] }];

/** Replaces the words `From` in a sentence. */
export type Reworded<Problem, From extends string, To extends string> = Problem extends [infer Text, infer Facts]
  ? [Reworded<Text, From, To>, Facts]
  : Problem extends `${infer Before}${From}${infer After}`
    ? `${Before}${To}${After}`
    : Problem;
