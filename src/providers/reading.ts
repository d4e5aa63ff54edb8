import type { Callable } from '../checks.js';
import { className, isObject } from '../keys.js';
import { readSource } from './read-source.js';
import type { Parameter, Signature } from './signature.js';

/** How to call a function, and what it takes, with a forwarding class read as its base. */
export interface Reading {
  readonly fn: Callable;
  /** `this`: called with a fresh `this`, since it may be a constructor or a plain function. */
  readonly style: 'new' | 'call' | 'this';
  readonly async: boolean;
  readonly parameters: readonly Parameter[] | undefined;
  /** How many arguments it can't do without. */
  readonly required: number;
  readonly usesArguments: boolean;
  /** Its arguments go to a function-style base, which probes them for options. */
  readonly lenient: boolean;
}

/** A wiring function that runs for every test makes new closures of the same text. */
const signatures = new Map<string, Signature>();

function signatureOf(fn: Callable): Signature {
  const source = Function.prototype.toString.call(fn);
  let signature = signatures.get(source);
  if (signature === undefined) {
    if (signatures.size >= 4096) signatures.clear();
    signatures.set(source, (signature = readSource(source)));
  }
  if (signature.form === 'callable' || signature.form === 'hidden') return signature;
  const name = className(fn);
  // JavaScriptCore prints a name for a bound function or a proxy too, but not the function's own.
  if (signature.form === 'native') return source.includes(` ${name}(`) ? signature : { ...signature, form: 'hidden' };
  // Some runtimes write built-ins such as `Headers` in JavaScript. Unlike a script's globals, they aren't enumerable.
  const isBuiltIn =
    name in globalThis && Reflect.get(globalThis, name) === fn && !{}.propertyIsEnumerable.call(globalThis, name);
  return isBuiltIn ? { ...signature, form: 'native', forwards: false } : signature;
}

function styleOf(fn: Callable, { form }: Signature): Reading['style'] {
  if (form === 'callable' || fn.prototype === undefined) return 'call';
  if (form !== 'hidden') return form === 'function' ? 'this' : 'new';
  // A proxy hides its target's text, but only a class has a read-only prototype.
  return Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable ? 'this' : 'new';
}

export function read(fn: Callable): Reading {
  const own = signatureOf(fn);
  let taker = fn;
  let signature = own;
  let guessed = false;
  for (;;) {
    const base: Callable = Object.getPrototypeOf(taker);
    // An empty subclass compiled to ES5 declares no parameters and applies `arguments` to its base.
    const compiled = signature.form === 'function' && signature.usesArguments && !signature.parameters?.length;
    if (!(signature.forwards || compiled) || base?.prototype === undefined) break;
    guessed ||= compiled;
    signature = signatureOf((taker = base));
  }
  const takesNothing = signature.forwards || signature.form === 'native';
  const lenient = taker !== fn && signature.form === 'function';
  return {
    fn,
    style: styleOf(fn, own),
    async: own.async,
    parameters: takesNothing ? [] : signature.form === 'hidden' ? undefined : signature.parameters,
    required: takesNothing || lenient ? 0 : taker.length,
    // A compiled subclass whose own parameter has a default looks the same as an empty one.
    usesArguments: guessed ? signature.form !== 'native' : !takesNothing && signature.usesArguments,
    lenient,
  };
}

function hasMembers(self: object): boolean {
  for (let at: object | null = self; at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    if (Reflect.ownKeys(at).some((name) => name !== 'constructor')) return true;
  }
  return false;
}

/** Vitest's `vi.fn(class {})` is a plain function that works only with `new`. */
function mocksClass(fn: Callable & { getMockImplementation?: () => Callable | undefined }): boolean {
  const implementation = fn.getMockImplementation?.();
  return !!implementation && signatureOf(implementation).form === 'class';
}

export function call({ fn, style }: Reading, args: readonly unknown[]): unknown {
  if (style === 'call') return fn(...args);
  if (style === 'new' || mocksClass(fn)) return Reflect.construct(fn, args);
  const self: object = Object.create(fn.prototype);
  const result = Reflect.apply(fn, self, args);
  return result === undefined && (/^\p{Lu}/u.test(className(fn)) || hasMembers(self)) ? self : result;
}

/** A promise of any realm or library. A bare thenable is an ordinary service. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (
    isObject(value) &&
    typeof value.then === 'function' &&
    typeof value.catch === 'function' &&
    typeof value.finally === 'function'
  );
}

/** Whether a result is to be awaited. What a constructor makes never is, whatever methods it has. */
export function isAsyncResult({ fn, style }: Reading, result: unknown): result is Promise<unknown> {
  return style !== 'new' && isPromise(result) && (style === 'call' || !(result instanceof fn));
}
