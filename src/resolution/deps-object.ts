// The deps object, for `export()` and for providers that take it whole: a proxy on which reading a name resolves it.
import type { Dependency } from '../base/dependency.js';
import { invalidArgument, quote } from '../base/messages.js';
import { knownNames } from '../bindings/lookup.js';
import type { Injectable } from '../providers/injectable.js';
import { parameterInfoOf } from '../providers/parameter-info.js';
import { BuildFrame, type Frame } from '../scope/frame.js';
import { refresh } from '../scope/refresh.js';
import { extrasOf, OPEN, type Scope } from '../scope/scope.js';
import { adviseOnRead } from './advice.js';

type Name = string | symbol;

/** Resolves a dependency for the frame that was given a deps object. The interpreter passes itself in as this. */
export type LateReader = (holder: Frame, dependency: Dependency) => unknown;

/** What test runners, loggers and frameworks look for on any object. */
const PROBED = /^(asymmetricMatch|nodeType|tagName|hasAttribute|inspect|_isMockFunction|__esModule)$|^(\$\$|@@|__v_)/;

/** Whether a tool, rather than the user's code, is likely to be what reads this name. */
export function isProbedName(name: Name): boolean {
  return typeof name === 'symbol' || isReserved(name) || PROBED.test(name);
}

/** Reading these would make the object look like a promise, or build everything when it is serialised. */
function isReserved(name: Name): boolean {
  return name === 'then' || name === 'toJSON';
}

let blank: object | undefined;

/** The proxy's prototype. Each member stops one printer from reading every getter: JSON, Node, Vitest and Jest. */
function blankPrototype(): object {
  const summary = (): string => '[deps]';
  return (blank ??= {
    toJSON: summary,
    [Symbol.for('nodejs.util.inspect.custom')]: summary,
    [Symbol.toStringTag]: 'Deps',
    [Symbol.for('@jest/serializableProperties')]: [],
  });
}

function refuseWrite(_target: object, name: Name): never {
  throw invalidArgument(
    `The deps object is read-only, so ${quote(name)} can't change`,
    'Use override() on the container.',
  );
}

export function createDepsObject(scope: Scope, reader: Injectable | undefined, read: (name: Name) => unknown): object {
  const has = (name: Name): boolean => {
    refresh(scope);
    return !isReserved(name) && (!!reader?.names.includes(name) || scope.table.bindingFor(name) !== undefined);
  };
  const isLenient = reader && parameterInfoOf(reader.info).lenient;
  /** Spread describes each property just before it reads it. */
  let described: Name | undefined;
  const get = (target: object, name: Name): unknown => {
    if ((isLenient || name in target || isProbedName(name)) && !has(name)) return Reflect.get(target, name);
    const isSpread = described === name;
    described = undefined;
    try {
      return read(name);
    } catch (error) {
      adviseOnRead(error, reader, name, isSpread);
      throw error;
    }
  };
  // A function-style base may copy or fill in its options, which must neither build everything nor fail.
  if (isLenient) return new Proxy(Object.create(blankPrototype()), { get });
  return new Proxy(Object.create(blankPrototype()), {
    get,
    has: (target, name) => has(name) || (typeof name === 'symbol' && name in target),
    ownKeys: () => [...new Set([...knownNames(scope.table), ...((reader?.names ?? []) as Name[])])].filter(has),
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

/** `values` are those of the function's known needs. Each serves the first read, so that no transient is built twice. */
export function providerDeps(holder: Frame, reader: Injectable, values: unknown[], readLate: LateReader): object {
  const { scope } = holder;
  const unread = new Set<Dependency>(reader.names);
  const { version } = scope.table;
  const extras = extrasOf(scope);
  extras.readsLate = true;
  return createDepsObject(scope, reader, (name) => {
    const at = reader.names.indexOf(name);
    refresh(scope);
    const isUnchanged = scope.table.version === version && scope.state === OPEN && !extras.missedValues;
    if (unread.delete(name) && (isUnchanged || (holder instanceof BuildFrame && holder.isBuilding))) return values[at];
    return readLate(holder, at < 0 ? name : reader.needs[at]);
  });
}
