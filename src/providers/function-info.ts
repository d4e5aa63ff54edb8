import type { Callable } from '../base/arguments.js';
import type { Signature } from './signature.js';
import { signatureOf } from './signature-of.js';

/** How to call a function. */
export interface FunctionInfo {
  readonly fn: Callable;
  /** `this`: called with a fresh `this`, since it may be a constructor or a plain function. */
  readonly style: 'new' | 'call' | 'this';
  /** Written with `async`, so its result is known to be a promise. */
  readonly isAsync: boolean;
  /** A promise that it returns is awaited. What a constructor makes never is, whatever methods it has. */
  readonly mayBeAsync: boolean;
  // Kept here once worked out, as a weak map for each would cost a look-up at every registration.
  parameterInfo: object | undefined;
  defaultWiring: object | undefined;
  destructurable: { readonly registers: object; readonly object: object } | undefined;
}

function styleOf(fn: Callable, { form }: Signature): FunctionInfo['style'] {
  if (form === 'callable' || fn.prototype === undefined) return 'call';
  if (form !== 'hidden') return form === 'function' ? 'this' : 'new';
  // A proxy hides its target's text, but only a class has a read-only prototype.
  return Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable ? 'this' : 'new';
}

function inspect(fn: Callable): FunctionInfo {
  // The commonest provider needs no parsing. A method that is named `class` has no prototype.
  const isClass = fn.prototype !== undefined && Function.prototype.toString.call(fn).startsWith('class');
  const signature = isClass ? undefined : signatureOf(fn);
  const style = signature ? styleOf(fn, signature) : 'new';
  const isAsync = signature?.async ?? false;
  return {
    fn,
    style,
    isAsync,
    mayBeAsync: style !== 'new',
    parameterInfo: undefined,
    defaultWiring: undefined,
    destructurable: undefined,
  };
}

const infos = /* @__PURE__ */ new WeakMap<Callable, FunctionInfo>();

export function infoOf(fn: Callable): FunctionInfo {
  let info = infos.get(fn);
  if (!info) infos.set(fn, (info = inspect(fn)));
  return info;
}
