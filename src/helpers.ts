import { checkCount, checkKey, checkTag, wrong } from './checks.js';
import { type Helper, helper, isOptional } from './dependency.js';
import { claim } from './disposal.js';
import { isKey, type Key } from './keys.js';

/**
 * Gives a name or a symbol the type of its service. It returns its argument, so `token('db')` and `'db'` are one key.
 * @example
 * const port = token<number>('port');
 * container.registerValue(port, 8080).resolve(port); // number
 */
export function token<T>(nameOrSymbol: string | symbol): (string | symbol) & { readonly '~token'?: T } {
  if (!isKey(nameOrSymbol) || typeof nameOrSymbol === 'function') {
    throw wrong('The token', 'a non-empty string or a symbol', nameOrSymbol);
  }
  return nameOrSymbol;
}

/**
 * A fixed value in the place of a dependency. It is passed as it is, and never released.
 * @example
 * container.registerSingleton('cache', Cache, ['redis', literal(60)]);
 */
export function literal(value: unknown): Helper;
export function literal(...args: unknown[]): Helper {
  checkCount(args, 1, Infinity, 'literal(value)');
  claim(args[0]);
  return helper('literal', args[0]);
}

/**
 * A dependency that may be absent: you get `undefined` when nothing registers `key`, or when it is a scope value that
 * the scope lacks. If `key` is registered and fails to build, that failure still throws.
 * @example
 * container.registerSingleton('mailer', Mailer, ['config', optional('metrics')]);
 */
export function optional(key: Key): Helper {
  return helper('optional', checkKey(key));
}

/**
 * A function that resolves `key` when it is called, which breaks a cycle. It can't wait for an async service.
 * @example
 * container.registerSingleton('hen', Hen, [lazy('egg')]); // constructor(egg: () => Egg)
 */
export function lazy(key: Key): Helper {
  return helper('lazy', checkKey(key));
}

/**
 * An array of every service with this tag, in registration order, parents first. It may be empty.
 * @example
 * container.registerSingleton('sales', SalesReport, { tags: ['report'] }).resolve(tagged<Report>('report'));
 */
export function tagged(tag: string): Helper {
  return helper('tagged', checkTag(tag));
}

/**
 * A function that resolves `key` in the scope that is active when it is called, so a singleton can read the current
 * request's values. The container needs a `context`. Outside a scope it throws, or gives `undefined` with `optional`.
 * @example
 * container.registerSingleton('logger', Logger, [ambient(optional('requestId'))]);
 */
export function ambient(key: Key | Helper): Helper {
  return helper('ambient', isOptional(key) ? key : checkKey(key));
}
