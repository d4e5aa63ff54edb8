import type { Callable } from '../base/arguments.js';
import { className } from '../base/keys.js';
import { readSource } from './read-source.js';
import type { Signature } from './signature.js';

/** A wiring function that runs for every test makes new closures of the same text. */
const signatures = new Map<string, Signature>();

/** What a function's source says, corrected for what each runtime prints for built-ins. */
export function signatureOf(fn: Callable): Signature {
  const source = Function.prototype.toString.call(fn);
  let signature = signatures.get(source);
  if (!signature) {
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
