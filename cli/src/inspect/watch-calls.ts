// Watches the calls of a method, without changing what they return or throw.
import { callSiteOf } from './call-site';
import type { Place } from './snapshot';

export interface Call {
  self: object;
  args: unknown[];
  /** Finds where the call was made. It takes a stack trace, so it is done only on demand. */
  place: () => Place | undefined;
}

/** Called before the method. The function that it returns is called with the result, unless the method throws. */
export type Watcher = (call: Call) => (result: unknown) => void;

/** A watcher that fails only learns less. The app must not see its error. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Gives the function that ends the watch and puts the method back. */
export function watchCalls(prototype: object, name: string, watcher: Watcher): () => void {
  const original: (...args: unknown[]) => unknown = Reflect.get(prototype, name);
  let isWatching = true;
  function apply(method: typeof original, self: object, args: unknown[]): unknown {
    const after = isWatching ? quietly(() => watcher({ self, args, place: () => callSiteOf(apply) })) : undefined;
    const result = Reflect.apply(method, self, args);
    quietly(() => after?.(result));
    return result;
  }
  // A proxy, unlike a new function, has the method's own name and length.
  const wrapper = new Proxy(original, { apply });
  Reflect.set(prototype, name, wrapper);
  return () => {
    isWatching = false;
    // If the app has put a wrapper of its own over this one, that must stay.
    if (Reflect.get(prototype, name) === wrapper) Reflect.set(prototype, name, original);
  };
}
