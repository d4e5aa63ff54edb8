// The deps object, for `export()` and for providers that take it whole.
import type { Dependency } from '../dependency.js';
import { ContainerError } from '../base/errors.js';
import { knownNames } from '../link/lookup.js';
import type { Step } from '../providers/step.js';
import { clip, invalid, quote } from '../wording.js';
import { readFor } from './deferred.js';
import type { Frame } from './frame.js';
import { resolve } from './resolve.js';
import type { Scope } from './scope.js';
import { sync } from './sync.js';

type Name = string | symbol;

/** What test runners, loggers and frameworks look for on any object. */
const PROBED = /^(asymmetricMatch|nodeType|tagName|hasAttribute|inspect|_isMockFunction|__esModule)$|^(\$\$|@@|__v_)/;

const summary = (): string => '[deps]';

/** The proxy's prototype. Each member stops one printer from reading every getter: JSON, Node, Vitest and Jest. */
const BLANK = {
  toJSON: summary,
  [Symbol.for('nodejs.util.inspect.custom')]: summary,
  [Symbol.toStringTag]: 'Deps',
  [Symbol.for('@jest/serializableProperties')]: [],
};

const isReserved = (name: Name): boolean => name === 'then' || name === 'toJSON';

function refuseWrite(_target: object, name: Name): never {
  throw invalid(`The deps object is read-only, so ${quote(name)} can't change`, 'Use override() on the container.');
}

function depsObject(scope: Scope, step: Step | undefined, read: (name: Name) => unknown): object {
  const has = (name: Name): boolean => {
    sync(scope);
    return !isReserved(name) && (!!step?.names.includes(name) || scope.table.find(name) !== undefined);
  };
  const lenient = step?.reading.lenient;
  /** Spread describes each property just before it reads it. */
  let described: Name | undefined;
  const get = (target: object, name: Name): unknown => {
    const isProbe = lenient || typeof name === 'symbol' || isReserved(name) || name in target || PROBED.test(name);
    if (isProbe && !has(name)) return Reflect.get(target, name);
    const isSpread = described === name;
    described = undefined;
    try {
      return read(name);
    } catch (error) {
      if (isSpread) advise(error, 'Spreading the deps object asks for every name: pick those you need.');
      else if (step?.opaque) adviseOpaque(error, step, name);
      throw error;
    }
  };
  // A function-style base may copy or fill in its options, which must neither build everything nor fail.
  if (lenient) return new Proxy(Object.create(BLANK), { get });
  return new Proxy(Object.create(BLANK), {
    get,
    has: (_target, name) => has(name) || (typeof name === 'symbol' && name in BLANK),
    ownKeys: () => [...new Set([...knownNames(scope.table), ...((step?.names ?? []) as Name[])])].filter(has),
    getOwnPropertyDescriptor(target, name) {
      if (!has(name)) return undefined;
      described = name;
      return { enumerable: true, configurable: true, get: () => get(target, name) };
    },
    set: refuseWrite,
    defineProperty: refuseWrite,
    deleteProperty: refuseWrite,
    // Freezing the target would make it an error to list names that it lacks.
    preventExtensions: () => false,
  });
}

function advise(error: unknown, advice: string): void {
  if (!(error instanceof ContainerError) || error.message.includes(advice)) return;
  const message = `${error.message} ${advice}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

/** The usual reasons why a read by an opaque provider fails. */
function adviseOpaque(error: unknown, { reading }: Step, read: Name): void {
  if (!(error instanceof ContainerError)) return;
  if (error.code === 'NOT_READY') {
    advise(
      error,
      "A provider that takes deps whole can't wait: destructure them, or, if a compiler lowers destructuring, give an inject list.",
    );
  } else if (error.code === 'MISSING_KEY' && error.key === String(read)) {
    const written = /^resolve(Async)?$/.test(error.key)
      ? 'container'
      : reading.parameters?.length === 1 && reading.parameters[0].name;
    // Compilers and minifiers make up names such as `_ref`, `param` and `t`.
    const name = written && !/^(_.*|param|.)$/.test(written) ? clip(written) : 'name';
    advise(
      error,
      `The provider got the whole deps object: for one service, write ({ ${name} }) or the inject list ['${name}']. ` +
        'If a compiler lowered its destructuring, a default needs inject: { name: optional(key) }.',
    );
  }
}

export function exportedDeps(scope: Scope): object {
  return depsObject(scope, undefined, (name) => resolve(scope, name));
}

/** `values` are those of the step's known needs. Each serves the first read, so that no transient is built twice. */
export function providerDeps(holder: Frame, step: Step, values: unknown[]): object {
  const { scope } = holder;
  const unread = new Set<Dependency>(step.names);
  const { version } = scope.table;
  scope.readsLate = true;
  return depsObject(scope, step, (name) => {
    const at = step.names.indexOf(name);
    sync(scope);
    const isFresh = holder.building || (scope.table.version === version && !scope.state && !scope.missed);
    if (unread.delete(name) && isFresh) return values[at];
    return readFor(holder, at < 0 ? name : step.needs[at]);
  });
}
