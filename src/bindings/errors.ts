// The wiring errors that both `validate()` and a build report.
import type { ContainerError } from '../base/errors.js';
import { nameOf, spellings, type Key } from '../base/keys.js';
import { containerError, quote } from '../base/messages.js';
import { didYouMean } from '../base/nearest.js';
import { knownNames, registrationsOf } from './lookup.js';
import type { BindingTable } from './table.js';

function lastOf(path: readonly Key[]): string {
  return quote(path.at(-1) as Key);
}

/** The nearest known name, or else the likeliest reason why a class doesn't answer to its name. */
export function hintFor(table: BindingTable, key: Key): string {
  const keys = [...registrationsOf(table).keys()];
  const nearest = didYouMean(key, typeof key === 'function' ? keys : [...knownNames(table), 'container']);
  // A bundler tells apart names that clash, or a class from its own binding, as in `_UserRepo`, `UserRepo2`, `UserRepo$1`.
  const lowerCase = (each: Key): string => nameOf(each).toLowerCase();
  const isRenamed = (each: Key): boolean =>
    typeof each === 'function' &&
    lowerCase(each) !== lowerCase(key) &&
    lowerCase(each).replace(/^_+|[$_]?\d+$/g, '') === lowerCase(key);
  const renamed = typeof key === 'string' && keys.find(isRenamed);
  if (renamed) return `If a bundler renamed its class to ${quote(renamed)}, keep class names or give it a string key. `;
  const minified = keys.some((each) => (typeof each === 'function' ? /^..?$/ : /^..?Factory$/).test(nameOf(each)));
  return minified && spellings(key).length === 1
    ? `${nearest}If a minifier changed its class name, keep class names or give it a string key. `
    : nearest;
}

export function missingKey(path: readonly Key[], hint: string): ContainerError {
  return containerError(
    'MISSING_KEY',
    path,
    `Nothing is registered as ${lastOf(path)}`,
    `${hint}Register it, or correct the key.`,
  );
}

export function ambiguousKey(path: readonly Key[]): ContainerError {
  const remedy = 'Ask for the class itself, or register an alias under that name.';
  return containerError('AMBIGUOUS_KEY', path, `Several classes answer to ${lastOf(path)}`, remedy);
}

export function circular(path: readonly Key[]): ContainerError {
  return containerError(
    'CIRCULAR_DEPENDENCY',
    path,
    `${lastOf(path)} needs itself`,
    'Break the cycle, or make one edge lazy(key) and call it after the build.',
  );
}

export function captive(singleton: Key, path: readonly Key[]): ContainerError {
  const what = `Singleton ${quote(singleton)} would keep scoped ${lastOf(path)} after its scope ends`;
  const remedy = `Register ${quote(singleton)} as scoped, or inject ambient(key).`;
  return containerError('CAPTIVE_DEPENDENCY', path, what, remedy);
}

export function duplicateKey(
  key: Key,
  remedy = 'Register it once, or pass { replace: true } to a register call.',
): ContainerError {
  return containerError('DUPLICATE_KEY', [key], `${quote(key)} is already registered`, remedy);
}
