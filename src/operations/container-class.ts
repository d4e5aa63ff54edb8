import { ASYNC_DISPOSE } from '../base/disposers.js';
import { CONTAINER_CLASS } from '../base/keys.js';
import { openRoot } from './scopes.js';

/** Adds the members of `Container` that class syntax can't declare. Gives the function that its constructor calls. */
export function setUpClass(target: { prototype: object }): typeof openRoot {
  const prototype = target.prototype as Record<PropertyKey, unknown>;
  const define = (name: symbol, value: unknown): unknown =>
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  Object.defineProperty(target, CONTAINER_CLASS, { value: true });
  // Or logging a container would print the values in it.
  define(Symbol.for('nodejs.util.inspect.custom'), () => '[Container]');
  if (Symbol.asyncDispose === undefined) {
    // Node 20's `vm` contexts lack the symbol, so the method was named "undefined". Node's own code looks for the first
    // of these names, and esbuild's `await using` for the second.
    for (const name of [ASYNC_DISPOSE, Symbol.for('Symbol.asyncDispose')]) define(name, prototype.undefined);
    delete prototype.undefined;
  }
  return openRoot;
}
