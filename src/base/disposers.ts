// Finds the method by which a service offers to be disposed.
import { isObject } from './keys.js';
import type { Outcome } from './public-types.js';

export type Disposer = (service: unknown, outcome: Outcome) => unknown;

type Methods = Record<PropertyKey, () => unknown>;

// Node 20's `vm` contexts lack these symbols; objects that come from outside carry them under these names.
const disposalSymbol = (name: 'dispose' | 'asyncDispose'): symbol => Symbol[name] ?? Symbol.for(`nodejs.${name}`);
export const ASYNC_DISPOSE = /* @__PURE__ */ disposalSymbol('asyncDispose');
export const DISPOSE = /* @__PURE__ */ disposalSymbol('dispose');

export const callAsyncDisposeSymbol: Disposer = (service) => (service as Methods)[ASYNC_DISPOSE]();
const callDisposeSymbol: Disposer = (service) => (service as Methods)[DISPOSE]();
const callDisposeMethod: Disposer = (service) => (service as Methods).dispose();

/** For an object whose `in` throws, as a revoked proxy's does: only reading can tell. */
function canRead(service: Record<PropertyKey, unknown>, method: PropertyKey): boolean {
  try {
    return typeof service[method] === 'function';
  } catch {
    return false;
  }
}

/** `in` comes first: a proxy may answer to any name or throw on one that it lacks, and V8 is slow to read from a new class. */
function hasMethod(service: Record<PropertyKey, unknown>, method: PropertyKey): boolean {
  let isThere = false;
  try {
    return (isThere = method in service) && typeof service[method] === 'function';
  } catch {
    // A getter that throws will do so again at disposal, where that is reported.
    return isThere || canRead(service, method);
  }
}

/** A function that calls the service's own dispose method, if it has one. It never throws. */
export function detectDisposer(service: unknown): Disposer | undefined {
  if (!isObject(service)) return undefined;
  if (hasMethod(service, ASYNC_DISPOSE)) return callAsyncDisposeSymbol;
  if (hasMethod(service, DISPOSE)) return callDisposeSymbol;
  return hasMethod(service, 'dispose') ? callDisposeMethod : undefined;
}
