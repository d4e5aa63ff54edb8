// The wiring errors that both `validate()` and a build report.
import type { ContainerError } from '../base/errors.js';
import { type Key, nameOf, spellings } from '../keys.js';
import { didYouMean } from '../nearest.js';
import { fault, quote } from '../wording.js';
import { knownNames, registrations } from './lookup.js';
import type { Table } from './table.js';

function lastOf(path: readonly Key[]): string {
  return quote(path[path.length - 1]);
}

/** The nearest known name, or else the likeliest reason why a class doesn't answer to its name. */
export function hintFor(table: Table, key: Key): string {
  const keys = [...registrations(table).keys()];
  const nearest = didYouMean(key, typeof key === 'function' ? keys : [...knownNames(table), 'container']);
  const minified = keys.some((each) => (typeof each === 'function' ? /^..?$/ : /^..?Factory$/).test(nameOf(each)));
  return minified && spellings(key).length === 1
    ? `${nearest}If a minifier changed its class name, keep class names or give it a string key. `
    : nearest;
}

export function missingKey(path: readonly Key[], hint: string): ContainerError {
  return fault(
    'MISSING_KEY',
    path,
    `Nothing is registered as ${lastOf(path)}`,
    `${hint}Register it, or correct the key.`,
  );
}

export function ambiguousKey(path: readonly Key[]): ContainerError {
  const remedy = 'Ask for the class itself, or register an alias under that name.';
  return fault('AMBIGUOUS_KEY', path, `Several classes answer to ${lastOf(path)}`, remedy);
}

export function circular(path: readonly Key[]): ContainerError {
  return fault(
    'CIRCULAR_DEPENDENCY',
    path,
    `${lastOf(path)} needs itself`,
    'Break the cycle, or make one edge lazy(key) and call it after the build.',
  );
}

export function captive(owner: Key, path: readonly Key[]): ContainerError {
  const what = `Singleton ${quote(owner)} would keep scoped ${lastOf(path)} after its scope ends`;
  return fault('CAPTIVE_DEPENDENCY', path, what, `Register ${quote(owner)} as scoped, or inject ambient(key).`);
}
