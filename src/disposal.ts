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
const [byAsyncSymbol, bySymbol, byName] = [ASYNC_DISPOSE, DISPOSE, 'dispose'].map(calling);

/** `in` comes first: a proxy may answer to any name or throw on one that it lacks, and V8 is slow to read from a new class. */
function offers(service: Record<PropertyKey, unknown>, method: PropertyKey): boolean {
  let isThere = false;
  try {
    return (isThere = method in service) && typeof service[method] === 'function';
  } catch {
    // A getter that throws will do so again at release, where that is reported. If `in` threw, only reading can tell.
    return isThere || typeof service[method] === 'function';
  }
}

/** How a service offers to be released. */
export function detectDisposer(service: unknown): Disposer | undefined {
  if (!isObject(service)) return undefined;
  if (offers(service, ASYNC_DISPOSE)) return byAsyncSymbol;
  if (offers(service, DISPOSE)) return bySymbol;
  return offers(service, 'dispose') ? byName : undefined;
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
