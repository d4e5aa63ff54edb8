// A provider that only destructures its deps can't keep them, so a plan gives it one object of getters for all its
// builds. A new object for each would take twice as long. Plans never nest, so one set of registers serves them all.
import { NONE } from '../base/lists.js';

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

/** Kept here and not on the provider, which the other build of the package may import, with other registers. */
const objects = /* @__PURE__ */ new WeakMap<object, object>();

/** The object whose properties, in the order of `names`, read the registers. */
export function destructurable(names: readonly unknown[]): object {
  let object = objects.get(names);
  if (object) return object;
  objects.set(names, (object = {}));
  for (const [i, name] of names.entries()) {
    const get = names.length <= FEW.length ? FEW[i] : (MANY[i] ??= () => registers.all[i]);
    Object.defineProperty(object, name as string, { get });
  }
  return object;
}

export function setFew(a: unknown, b?: unknown, c?: unknown): void {
  registers.a = a;
  registers.b = b;
  registers.c = c;
}

export function setAll(values: readonly unknown[]): void {
  if (values.length <= FEW.length) setFew(values[0], values[1], values[2]);
  else registers.all = values;
}

/** So that the last services aren't kept alive. */
export function clearRegisters(): void {
  registers.a = registers.b = registers.c = undefined;
  registers.all = NONE;
}
