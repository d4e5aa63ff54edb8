// Calls a user's function in the way that it needs, and tells whether its result is to be awaited.
import type { Callable } from '../base/arguments.js';
import { className, isCapitalised, isObject } from '../base/keys.js';
import { type FunctionInfo, infoOf } from './function-info.js';

function hasMembers(self: object): boolean {
  for (let at: object | null = self; at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    if (Reflect.ownKeys(at).some((name) => name !== 'constructor')) return true;
  }
  return false;
}

/** Vitest's `vi.fn(class {})` is a plain function that works only with `new`. */
function mocksClass(fn: Callable & { getMockImplementation?: () => Callable | undefined }): boolean {
  const implementation = fn.getMockImplementation?.();
  return typeof implementation === 'function' && infoOf(implementation).style === 'new';
}

/** The short lists are spelt out, because spreading costs as much as running most constructors. */
export function construct(fn: Callable, args: readonly unknown[]): unknown {
  const Class = fn as unknown as new (...args: unknown[]) => unknown;
  switch (args.length) {
    case 0:
      return new Class();
    case 1:
      return new Class(args[0]);
    case 2:
      return new Class(args[0], args[1]);
    case 3:
      return new Class(args[0], args[1], args[2]);
    default:
      return new Class(...args);
  }
}

export function call({ fn, style }: FunctionInfo, args: readonly unknown[]): unknown {
  if (style === 'call') return fn(...args);
  if (style === 'new' || mocksClass(fn)) return construct(fn, args);
  const self: object = Object.create(fn.prototype);
  const result = Reflect.apply(fn, self, args);
  return result === undefined && (isCapitalised(className(fn)) || hasMembers(self)) ? self : result;
}

/** A mock or a remote stub may have a method of any name. Its `then` never calls back, so waiting for it would hang. */
function answersToEveryName(value: Record<PropertyKey, unknown>): boolean {
  try {
    return !(value instanceof Promise) && value.mortiseProbe !== undefined;
  } catch {
    return false;
  }
}

/** Whether a hook's result is to be awaited. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function' && !answersToEveryName(value);
}

/** A promise of any realm or library. A bare thenable is an ordinary service, and so is a proxy that throws when read. */
export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    const hasMethods = isObject(value) && typeof value.then === 'function' && typeof value.catch === 'function';
    return hasMethods && typeof value.finally === 'function' && !answersToEveryName(value);
  } catch {
    return false;
  }
}

/** Whether a provider's result is to be awaited. */
export function isAsyncResult({ fn, style, mayBeAsync }: FunctionInfo, result: unknown): result is Promise<unknown> {
  return mayBeAsync && isPromise(result) && (style === 'call' || !(result instanceof fn));
}
