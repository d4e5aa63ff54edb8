import { isObject } from './keys.js';

/** How the scope ended, so that a transaction can commit or roll back. */
export interface Outcome {
  /** Whether the function given to `withScope` failed or was cut off, or `dispose` was given an error. */
  readonly failed: boolean;
  /** What it failed with. */
  readonly error: unknown;
}

export type Disposer = (service: unknown, outcome: Outcome) => unknown;

export const SUCCEEDED: Outcome = Object.freeze({ failed: false, error: undefined });

// Node 20's `vm` contexts lack these symbols; objects that come from outside carry them under these names.
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('nodejs.asyncDispose');
const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('nodejs.dispose');

const calling =
  (method: PropertyKey): Disposer =>
  (service) =>
    (service as Record<PropertyKey, () => unknown>)[method]();
const METHODS = [ASYNC_DISPOSE, DISPOSE, 'dispose'];
const [byAsyncSymbol, bySymbol, byName] = METHODS.map(calling);

/** How a service offers to be released. `in` is the slow check, for proxies that answer to any name. */
export function detectDisposer(service: unknown): Disposer | undefined {
  if (!isObject(service)) return undefined;
  try {
    if (typeof service[ASYNC_DISPOSE] === 'function' && ASYNC_DISPOSE in service) return byAsyncSymbol;
    if (typeof service[DISPOSE] === 'function' && DISPOSE in service) return bySymbol;
    return typeof service.dispose === 'function' && 'dispose' in service ? byName : undefined;
  } catch {
    // A strict proxy, such as some config objects are, throws on any name that it lacks.
    return [byAsyncSymbol, bySymbol, byName].find((_, i) => METHODS[i] in service);
  }
}

/** How many holders each disposable object has, in any container of either build of the package. */
const claims = ((globalThis as Record<symbol, unknown>)[Symbol.for('mortise-di.claims')] ??= new WeakMap()) as WeakMap<
  object,
  number
>;

/** Marks an object as held, so that a provider that hands it back doesn't close it; -1 takes the mark back. */
export function claim(service: unknown, change = 1): void {
  if (detectDisposer(service)) claims.set(service as object, (claims.get(service as object) ?? 0) + change);
}

export function isClaimed(service: unknown): boolean {
  return (claims.get(service as object) ?? 0) > 0;
}
