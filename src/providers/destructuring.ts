// A provider that only destructures its deps can't keep them, so it gets one object of getters for all its builds.
// A new object for each would take twice as long.
import { NONE } from '../base/lists.js';
import { call } from './call.js';
import type { Injectable } from './injectable.js';

/** What the running provider is destructuring: up to three values by themselves, which spares an array, or `all`. */
const registers = {
  a: undefined as unknown,
  b: undefined as unknown,
  c: undefined as unknown,
  all: NONE as readonly unknown[],
};

// The objects share their getters, so that V8 lets them share their shapes.
const FEW = [(): unknown => registers.a, (): unknown => registers.b, (): unknown => registers.c];
const MANY: (() => unknown)[] = [];

/** The object whose properties, in the order that a provider names them, read the registers. */
export function destructurable({ info, names }: Injectable): object {
  // The other build of the package may have made one for an imported provider, which reads that build's registers.
  if (info.destructurable?.registers === registers) return info.destructurable.object;
  const object = {};
  for (let i = 0; i < names.length; i++) {
    const get = names.length <= FEW.length ? FEW[i] : (MANY[i] ??= () => registers.all[i]);
    Object.defineProperty(object, names[i] as string, { get });
  }
  info.destructurable = { registers, object };
  return object;
}

export function setFew(a: unknown, b?: unknown, c?: unknown): void {
  registers.a = a;
  registers.b = b;
  registers.c = c;
}

export function setAll(values: readonly unknown[]): void {
  const { length } = values;
  if (length > FEW.length) registers.all = values;
  // V8 is slow to read past the end of an array.
  else
    setFew(length > 0 ? values[0] : undefined, length > 1 ? values[1] : undefined, length > 2 ? values[2] : undefined);
}

/** Called when a plan ends, so that its last services aren't kept alive. Plans never nest. */
export function clearRegisters(): void {
  registers.a = registers.b = registers.c = undefined;
  registers.all = NONE;
}

/** Puts the registers back afterwards: a default value or a class field may resolve something in mid-pattern. */
export function callDestructuring(provider: Injectable, values: readonly unknown[]): unknown {
  const { a, b, c, all } = registers;
  setAll(values);
  try {
    return call(provider.info, [destructurable(provider)]);
  } finally {
    setFew(a, b, c);
    registers.all = all;
  }
}
