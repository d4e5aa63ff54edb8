// A provider that only destructures its deps can't keep them, so it gets one object of getters for all its builds.
// A new object for each would take twice as long.
import { NONE } from '../lists.js';
import { call } from './reading.js';
import type { Step } from './step.js';

/** What the running provider is destructuring: up to three values by themselves, which spares an array, or `all`. */
export const viewed = {
  a: undefined as unknown,
  b: undefined as unknown,
  c: undefined as unknown,
  all: NONE as readonly unknown[],
};

// Views share their getters, so that V8 lets them share their shapes.
const FEW = [(): unknown => viewed.a, (): unknown => viewed.b, (): unknown => viewed.c];
const MANY: (() => unknown)[] = [];

export function viewOf(step: Step): object {
  if (step.view) return step.view;
  const view = (step.view = {});
  step.names.forEach((name, i, names) => {
    const get = names.length <= FEW.length ? FEW[i] : (MANY[i] ??= () => viewed.all[i]);
    Object.defineProperty(view, name as string, { get });
  });
  return view;
}

function show(a: unknown, b: unknown, c: unknown, all: readonly unknown[]): void {
  viewed.a = a;
  viewed.b = b;
  viewed.c = c;
  viewed.all = all;
}

/** Puts back what was shown before: a default value or a class field may resolve something in mid-pattern. */
export function callViewing(step: Step, values: readonly unknown[]): unknown {
  const { a, b, c, all } = viewed;
  const { length } = values;
  show(
    length > 0 ? values[0] : undefined,
    length > 1 ? values[1] : undefined,
    length > 2 ? values[2] : undefined,
    values,
  );
  try {
    return call(step.reading, [viewOf(step)]);
  } finally {
    show(a, b, c, all);
  }
}
