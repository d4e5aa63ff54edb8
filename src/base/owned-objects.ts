// The disposable objects that some container in this process owns, so that another container doesn't dispose them too.
// The map is global because an app may load both the ESM and the CommonJS build of the package.
import { addToCount } from './lists.js';

let ownerCounts: WeakMap<object, number> | undefined;

function counts(): WeakMap<object, number> {
  const globals = globalThis as Record<symbol, WeakMap<object, number> | undefined>;
  return (ownerCounts ??= globals[Symbol.for('mortise-di.claims')] ??= new WeakMap());
}

/** Whoever marks an object must unmark it, or a pool that hands it out again would never get it back. */
export function markOwned(object: object): void {
  addToCount(counts(), object, 1);
}

export function unmarkOwned(object: object): void {
  addToCount(counts(), object, -1);
}

export function isMarkedOwned(object: object): boolean {
  return !!counts().get(object);
}
