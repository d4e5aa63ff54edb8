import type { Callable } from '../base/arguments.js';
import { className } from '../base/keys.js';
import { readSource } from './read-source.js';
import type { Parameter, Signature } from './signature.js';

/** How to call a function, and what it takes, with a forwarding class read as its base. */
export interface FunctionInfo {
  readonly fn: Callable;
  /** `this`: called with a fresh `this`, since it may be a constructor or a plain function. */
  readonly style: 'new' | 'call' | 'this';
  /** Written with `async`, so its result is known to be a promise. */
  readonly async: boolean;
  /** A promise that it returns is awaited. What a constructor makes never is, whatever methods it has. */
  readonly mayBeAsync: boolean;
  readonly parameters: readonly Parameter[] | undefined;
  /** How many arguments it can't do without. */
  readonly required: number;
  readonly usesArguments: boolean;
  /** Its arguments go to a function-style base, which probes them for options. */
  readonly lenient: boolean;
  /** Its parameters are those of a base class, which the user may not have written. */
  readonly isInherited: boolean;
  readonly firstDefault: Signature['firstDefault'];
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

function styleOf(fn: Callable, { form }: Signature): FunctionInfo['style'] {
  if (form === 'callable' || fn.prototype === undefined) return 'call';
  if (form !== 'hidden') return form === 'function' ? 'this' : 'new';
  // A proxy hides its target's text, but only a class has a read-only prototype.
  return Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable ? 'this' : 'new';
}

/** A constructor that destructures its deps and also passes them to `super` needs what either of the two reads. */
function parametersOf(
  fn: Callable,
  { form, parameters, passesArguments }: Signature,
): readonly Parameter[] | undefined {
  if (form === 'hidden') return undefined;
  const own = parameters?.[0]?.pattern;
  const base: Callable = Object.getPrototypeOf(fn);
  if (!own || !passesArguments || base?.prototype === undefined) return parameters;
  const inherited = infoOf(base);
  if (inherited.parameters?.length === 0 && !inherited.usesArguments) return parameters;
  const pattern = inherited.parameters?.[0]?.pattern;
  const names = new Map<string, boolean>();
  for (const { name, optional } of [...own.names, ...(pattern?.names ?? [])]) {
    names.set(name, optional && names.get(name) !== false);
  }
  const merged = {
    names: [...names].map(([name, optional]) => ({ name, optional })),
    rest: own.rest,
    partial: own.partial || !pattern || pattern.partial || pattern.rest,
  };
  return [{ name: undefined, rest: false, pattern: merged }, ...parameters.slice(1)];
}

function inspect(fn: Callable): FunctionInfo {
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
  const style = styleOf(fn, own);
  return {
    fn,
    style,
    mayBeAsync: style !== 'new',
    async: own.async,
    parameters: takesNothing ? [] : parametersOf(taker, signature),
    required: takesNothing || lenient ? 0 : taker.length,
    // A compiled subclass whose own parameter has a default looks the same as an empty one.
    usesArguments: guessed ? signature.form !== 'native' : !takesNothing && signature.usesArguments,
    lenient,
    isInherited: taker !== fn,
    firstDefault: takesNothing ? undefined : signature.firstDefault,
  };
}

const infos = /* @__PURE__ */ new WeakMap<Callable, FunctionInfo>();

export function infoOf(fn: Callable): FunctionInfo {
  let info = infos.get(fn);
  if (info === undefined) infos.set(fn, (info = inspect(fn)));
  return info;
}
