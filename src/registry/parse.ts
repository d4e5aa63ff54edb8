// Turns the arguments of each `register*` call into a recipe, or refuses them.
import { type Callable, checkCount, checkFunction, checkKey, NO_OPTIONS, wrong } from '../checks.js';
import { className, isClass, isObject, isPlainObject, type Key, lowerCamel } from '../keys.js';
import { depsStep, listStep, providerStep, readingOf } from '../providers/step.js';
import { invalid, quote } from '../wording.js';
import { BY_LIFETIME, COMMON, readOptions, VALUE } from './options.js';
import { type Lifetime, type Recipe, recipeOf } from './recipe.js';
import { conform } from './schema.js';

export function valueRecipe(key: Key, value: unknown, given?: unknown): Recipe {
  const options = readOptions(given, VALUE, key);
  const output = options.schema ? conform(options.schema, value, () => [key]) : value;
  return recipeOf(key, 'value', 'singleton', options, output);
}

export function parseValue(args: readonly unknown[]): Recipe {
  const key = checkKey(args[0]);
  checkCount(args, 2, 3, 'registerValue(key, value, options?)');
  return valueRecipe(key, args[1], args[2]);
}

export function parseInstance(args: readonly unknown[]): Recipe {
  checkCount(args, 1, 3, 'registerInstance(key?, object, options?)');
  const [first, object, options] = args;
  if (args.length > 1) {
    const key = checkKey(first);
    if (!isObject(object)) throw wrong('The instance', 'an object, or use registerValue', object, key);
    return valueRecipe(key, object, options);
  }
  const hasClass = typeof first === 'object' && first !== null && !isPlainObject(first) && !Array.isArray(first);
  const key: unknown = hasClass && Object.getPrototypeOf(first).constructor;
  if (isClass(key) && key !== Object) return valueRecipe(key, first);
  const wanted = 'an instance of a class, or a key before it. To have a class built, use registerSingleton';
  throw wrong('The instance', wanted, first);
}

export function parseFactory(args: readonly unknown[]): Recipe {
  const target = checkKey(args[0]);
  const hasFunction = typeof target !== 'function' || (args.length > 1 && !isPlainObject(args[1]));
  checkCount(args, 1, hasFunction ? 3 : 2, 'registerFactory(Class or key, create?, options?)');
  let key = target;
  if (typeof target === 'function') {
    const name = className(target);
    const isPlainFunction = readingOf(target as unknown as Callable).style !== 'new' && !/^\p{Lu}/u.test(name);
    if (!name || (isPlainFunction && !hasFunction)) {
      const remedy = 'Give the factory a key, which a minifier keeps: registerFactory(key, (deps, ...args) => …).';
      throw invalid(`${quote(target)} is not a named class`, remedy, target);
    }
    key = `${lowerCamel(name)}Factory`;
  }
  const create = hasFunction ? depsStep(readingOf(checkFunction(args[1], 'The function', key)), 0, key) : undefined;
  return recipeOf(key, 'factory', 'transient', readOptions(args[hasFunction ? 2 : 1], COMMON, key), target, create);
}

function serviceRecipe(lifetime: Lifetime, key: Key, provider: unknown, given: unknown): Recipe {
  if (typeof provider !== 'function') {
    throw wrong('The provider', 'a class or a function, or use registerValue', provider, key);
  }
  if (Array.isArray(given)) {
    return recipeOf(key, 'service', lifetime, NO_OPTIONS, undefined, providerStep(provider as Callable, given, key));
  }
  const options = readOptions(given, BY_LIFETIME[lifetime], key);
  const step = providerStep(provider as Callable, options.inject, key);
  const init = options.init && depsStep(readingOf(options.init), 1, key);
  return recipeOf(key, 'service', lifetime, options, undefined, step, init);
}

export function parseService(lifetime: Lifetime, args: readonly unknown[]): Recipe {
  const key = checkKey(args[0]);
  const second = args[1];
  const isOwnProvider =
    typeof key === 'function' && (args.length === 1 || Array.isArray(second) || isPlainObject(second));
  checkCount(args, 1, isOwnProvider ? 2 : 3, 'it with (key, provider, options?) or (Class, options?)');
  return isOwnProvider ? serviceRecipe(lifetime, key, key, second) : serviceRecipe(lifetime, key, second, args[2]);
}

function parseDefinition(definition: unknown): Recipe {
  if (!isPlainObject(definition)) throw wrong('A definition', '{ key?, provider, lifetime?, ...options }', definition);
  const { key, provider, lifetime = 'singleton', ...options } = definition;
  if (!('key' in definition) && !isClass(provider)) throw wrong('The provider', 'a class, or add a key', provider);
  const checked = checkKey('key' in definition ? key : provider);
  if (typeof lifetime !== 'string' || !Object.hasOwn(BY_LIFETIME, lifetime)) {
    const remedy = 'Use singleton, scoped or transient.';
    throw invalid(`The lifetime of ${quote(checked)} is unknown`, remedy, checked);
  }
  return serviceRecipe(lifetime as Lifetime, checked, provider, options);
}

export function parseDefinitions(args: readonly unknown[]): Recipe[] {
  checkCount(args, 1, 1, 'register(definition or definitions[])');
  return Array.from(Array.isArray(args[0]) ? args[0] : args, parseDefinition);
}

const PASS_ON = readingOf((service) => service);

export function parseAlias(args: readonly unknown[]): Recipe {
  const alias = checkKey(args[0]);
  checkCount(args, 2, 3, 'registerAlias(alias, key, options?)');
  const options = readOptions(args[2], COMMON, alias);
  return recipeOf(alias, 'alias', 'transient', options, undefined, listStep(PASS_ON, [checkKey(args[1])]));
}

export function parseScopeValues(keys: readonly unknown[]): Recipe[] {
  checkCount(keys, 1, Infinity, 'declareScoped(...keys)');
  return keys.map((key) => recipeOf(checkKey(key), 'scopeValue', 'scoped', NO_OPTIONS));
}
