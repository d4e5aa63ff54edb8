// Turns the arguments of each `register*` call into a registration, or refuses them.
import { checkCount, checkFunction, checkKey, wrongType, type Callable } from '../base/arguments.js';
import { className, isCapitalised, isClass, isObject, isPlainObject, lowerCamel, type Key } from '../base/keys.js';
import { invalidArgument, quote } from '../base/messages.js';
import { NO_OPTIONS } from '../base/options.js';
import type { Lifetime } from '../base/public-types.js';
import { infoOf } from '../providers/function-info.js';
import { injectableProvider, neverAwaited, withDepsObject, withList } from '../providers/injectable.js';
import { BY_LIFETIME, COMMON, readOptions, VALUE } from './options.js';
import { createRegistration, type Registration } from './registration.js';
import { applySchema } from './schema.js';

export function valueRegistration(key: Key, value: unknown, given?: unknown): Registration {
  const options = readOptions(given, VALUE, key);
  const output = options.schema ? applySchema(options.schema, value, () => [key]) : value;
  return createRegistration(key, 'value', 'singleton', options, output);
}

export function parseValue(args: readonly unknown[]): Registration {
  const key = checkKey(args[0]);
  checkCount(args, 2, 3, 'registerValue(key, value, options?)');
  return valueRegistration(key, args[1], args[2]);
}

export function parseInstance(args: readonly unknown[]): Registration {
  checkCount(args, 1, 3, 'registerInstance(key?, object, options?)');
  const [first, object, options] = args;
  if (args.length > 1) {
    const key = checkKey(first);
    if (!isObject(object)) throw wrongType('The instance', 'an object, or use registerValue', object, key);
    return valueRegistration(key, object, options);
  }
  const hasClass = typeof first === 'object' && first !== null && !isPlainObject(first) && !Array.isArray(first);
  const key: unknown = hasClass && Object.getPrototypeOf(first).constructor;
  if (isClass(key) && key !== Object) return valueRegistration(key, first);
  const wanted = 'an instance of a class, or a key before it. To have a class built, use registerSingleton';
  throw wrongType('The instance', wanted, first);
}

export function parseFactory(args: readonly unknown[]): Registration {
  const target = checkKey(args[0]);
  const hasFunction = typeof target !== 'function' || (args.length > 1 && !isPlainObject(args[1]));
  checkCount(args, 1, hasFunction ? 3 : 2, 'registerFactory(Class or key, create?, options?)');
  let key = target;
  if (typeof target === 'function') {
    const name = className(target);
    const isPlainFunction = infoOf(target as unknown as Callable).style !== 'new' && !isCapitalised(name);
    if (!name || (isPlainFunction && !hasFunction)) {
      const remedy = 'Give the factory a key, which a minifier keeps: registerFactory(key, (deps, ...args) => …).';
      throw invalidArgument(`${quote(target)} is not a named class`, remedy, target);
    }
    key = `${lowerCamel(name)}Factory`;
  }
  const create = hasFunction ? withDepsObject(infoOf(checkFunction(args[1], 'The function', key)), 0, key) : undefined;
  return createRegistration(
    key,
    'factory',
    'transient',
    readOptions(args[hasFunction ? 2 : 1], COMMON, key),
    target,
    create,
  );
}

function serviceRegistration(lifetime: Lifetime, key: Key, provider: unknown, given: unknown): Registration {
  if (typeof provider !== 'function') {
    throw wrongType('The provider', 'a class or a function, or use registerValue', provider, key);
  }
  if (Array.isArray(given)) {
    return createRegistration(
      key,
      'service',
      lifetime,
      NO_OPTIONS,
      undefined,
      injectableProvider(provider as Callable, given, key),
    );
  }
  const options = readOptions(given, BY_LIFETIME[lifetime], key);
  const wired = injectableProvider(provider as Callable, options.inject, key);
  const injectable = options.async === false ? neverAwaited(wired) : wired;
  const init = options.init && withDepsObject(infoOf(options.init), 1, key);
  return createRegistration(key, 'service', lifetime, options, undefined, injectable, init);
}

export function parseService(lifetime: Lifetime, args: readonly unknown[]): Registration {
  const key = checkKey(args[0]);
  const second = args[1];
  const isOwnProvider =
    typeof key === 'function' && (args.length === 1 || Array.isArray(second) || isPlainObject(second));
  checkCount(args, 1, isOwnProvider ? 2 : 3, 'it with (key, provider, options?) or (Class, options?)');
  return isOwnProvider
    ? serviceRegistration(lifetime, key, key, second)
    : serviceRegistration(lifetime, key, second, args[2]);
}

function parseDefinition(definition: unknown): Registration {
  if (!isPlainObject(definition))
    throw wrongType('A definition', '{ key?, provider, lifetime?, ...options }', definition);
  const { key, provider, lifetime = 'singleton', ...options } = definition;
  if (!('key' in definition) && !isClass(provider)) throw wrongType('The provider', 'a class, or add a key', provider);
  const checked = checkKey('key' in definition ? key : provider);
  if (typeof lifetime !== 'string' || !Object.hasOwn(BY_LIFETIME, lifetime)) {
    const remedy = 'Use singleton, scoped or transient.';
    throw invalidArgument(`The lifetime of ${quote(checked)} is unknown`, remedy, checked);
  }
  return serviceRegistration(lifetime as Lifetime, checked, provider, options);
}

export function parseDefinitions(args: readonly unknown[]): Registration[] {
  checkCount(args, 1, 1, 'register(definition or definitions[])');
  return Array.from(Array.isArray(args[0]) ? args[0] : args, parseDefinition);
}

const passOn: Callable = (service) => service;

export function parseAlias(args: readonly unknown[]): Registration {
  const alias = checkKey(args[0]);
  checkCount(args, 2, 3, 'registerAlias(alias, key, options?)');
  const options = readOptions(args[2], COMMON, alias);
  return createRegistration(
    alias,
    'alias',
    'transient',
    options,
    undefined,
    withList(infoOf(passOn), [checkKey(args[1])]),
  );
}

export function parseScopeValues(keys: readonly unknown[]): Registration[] {
  checkCount(keys, 1, Infinity, 'declareScoped(...keys)');
  return keys.map((key) => createRegistration(checkKey(key), 'scopeValue', 'scoped', NO_OPTIONS));
}
