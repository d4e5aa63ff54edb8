// `registerValue('config', { mode: 'dev' })` is inferred before its consumers are known, so `mode` widens to `string`.
// A consumer that wants `'dev' | 'prod'` must not be refused for that.
import type { Same } from './logic.js';

/** Whether `T` fits `Want`, or is what a literal that fits it widens to. It looks five levels deep. */
export type MayFit<T, Want, Depth extends unknown[] = []> = [T] extends [Want]
  ? true
  : Depth['length'] extends 5
    ? false
    : false extends EachMayFit<T, Want, [...Depth, 1], boolean extends T ? boolean : never>
      ? false
      : true;

/** A widened `true` is the union `true | false`, whose members must be judged together. */
type EachMayFit<T, Want, Depth extends unknown[], Flag> = T extends Want
  ? true
  : true extends Widened<T extends Flag ? boolean : T, Want, Depth>
    ? true
    : false;

/** Whether `T` is the widened form of one member of `Want`. A branded string is an `object`, so it has none. */
type Widened<T, Want, Depth extends unknown[]> = Want extends readonly unknown[]
  ? T extends readonly unknown[]
    ? number extends T['length']
      ? MayFit<T[number], Want[number], Depth>
      : false
    : false
  : Want extends object
    ? [T, { [N in keyof Want]: Want[N] }] extends [Record<string, unknown>, Want]
      ? false extends PropertiesMayFit<T, Want, Depth>
        ? false
        : true
      : false
    : Want extends string | number | boolean
      ? Same<T, Want extends string ? string : Want extends number ? number : boolean>
      : false;

type PropertiesMayFit<T, Want, Depth extends unknown[], N = keyof Want> = N extends keyof Want
  ? N extends keyof T
    ? MayFit<T[N], Want[N], Depth>
    : string extends N
      ? MayFit<T[keyof T], Want[N], Depth>
      : {} extends Pick<Want, N>
        ? true
        : false
  : never;
