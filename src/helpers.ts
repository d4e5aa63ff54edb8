import { checkCount, checkKey, checkTag, wrongType } from './base/arguments.js';
import { helper, isOptional } from './base/dependency.js';
import { isKey } from './base/keys.js';
import { ambientGetter } from './resolution/ambient.js';
import type { Ambient, Key, Lazy, Literal, Optional, Tagged, Token } from './types/dependencies.js';
import type { Narrow } from './types/logic.js';

/**
 * Gives a name or a symbol the type of its service. It returns its argument, so `token('db')` and `'db'` are one key.
 * @example
 * const port = token<number>('port');
 * container.registerValue(port, 8080).resolve(port); // number
 */
export function token<T>(nameOrSymbol: string | symbol): Token<T>;
export function token(nameOrSymbol: unknown): unknown {
  if (!isKey(nameOrSymbol) || typeof nameOrSymbol === 'function') {
    throw wrongType('The token', 'a non-empty string or a symbol', nameOrSymbol);
  }
  return nameOrSymbol;
}

/**
 * A fixed value in the place of a dependency. It is passed as it is, and never disposed.
 * @example
 * container.registerSingleton('cache', Cache, ['redis', literal(60)]);
 */
export function literal<T extends Narrow>(value: T): Literal<T>;
export function literal(...args: unknown[]): unknown {
  checkCount(args, 1, Infinity, 'literal(value)');
  return helper('literal', args[0]);
}

/**
 * A dependency that may be absent: you get `undefined` when nothing registers `key`, or when it is a scope value that
 * the scope lacks. If `key` is registered and fails to build, that failure still throws.
 * @example
 * container.registerSingleton('mailer', Mailer, ['config', optional('metrics')]);
 */
export function optional<K extends Key>(key: K): Optional<K>;
export function optional(key: unknown): unknown {
  return helper('optional', checkKey(key));
}

/**
 * A function that resolves `key` when it is called, which breaks a cycle. It can't wait for an async service.
 * @example
 * container.registerSingleton('hen', Hen, [lazy('egg')]); // constructor(egg: () => Egg)
 */
export function lazy<K extends Key>(key: K): Lazy<K>;
export function lazy(key: unknown): unknown {
  return helper('lazy', checkKey(key));
}

/**
 * An array of every service with this tag, in registration order, parents first. It may be empty.
 * @example
 * container.registerSingleton('sales', SalesReport, { tags: ['report'] }).resolve(tagged<Report>('report'));
 */
export function tagged<T = unknown>(tag: string): Tagged<T>;
export function tagged(tag: unknown): unknown {
  return helper('tagged', checkTag(tag));
}

/**
 * A function that resolves `key` in the scope that is active when it is called, so a singleton can read the current
 * request's values. The container needs a `context`. Outside a scope it throws, or gives `undefined` with `optional`.
 * @example
 * container.registerSingleton('logger', Logger, [ambient(optional('requestId'))]);
 */
export function ambient<K extends Key | Optional<Key>>(key: K): Ambient<K>;
export function ambient(key: unknown): unknown {
  return helper('ambient', isOptional(key) ? key : checkKey(key), ambientGetter);
}
