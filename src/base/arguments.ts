import type { ContainerError } from './errors.js';
import { isKey, isPlainObject, type Key } from './keys.js';
import { invalidArgument, quote } from './messages.js';

export type Callable = (...args: unknown[]) => unknown;

/** Names the type and never the value, which may be a secret. */
function typeOf(value: unknown): string {
  if (value === '') return 'an empty string';
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'an array';
  return isPlainObject(value) ? 'an object' : 'an instance of a class';
}

export function wrongType(role: string, wanted: string, value: unknown, key?: Key): ContainerError {
  const cycle = ' If it is imported, look for an import cycle: a string key or a token avoids one.';
  return invalidArgument(
    `${role}${key ? ` of ${quote(key)}` : ''} is ${typeOf(value)}`,
    `Pass ${wanted}.${value === undefined ? cycle : ''}`,
    key,
  );
}

export function checkKey(value: unknown): Key {
  if (!isKey(value)) throw wrongType('The key', 'a non-empty string, a symbol or a class', value);
  return value;
}

export function checkTag(value: unknown): string {
  if (typeof value !== 'string' || !value) throw wrongType('A tag', 'a non-empty string', value);
  return value;
}

export function checkFunction(value: unknown, role: string, key?: Key): Callable {
  if (typeof value !== 'function') throw wrongType(role, 'a function', value, key);
  return value as Callable;
}

/** For callers without a compiler: a missing argument isn't `undefined`, and an extra one would be ignored. */
export function checkCount(args: ArrayLike<unknown>, least: number, most: number, usage: string): void {
  if (args.length < least || args.length > most) {
    throw invalidArgument(`Too ${args.length < least ? 'few' : 'many'} arguments`, `Call ${usage}.`);
  }
}
