import { checkOptions, checkTag, NO_OPTIONS, wrongType, type Callable } from '../base/arguments.js';
import type { Key } from '../base/keys.js';
import type { Lifetime } from '../base/public-types.js';
import type { Options } from './registration.js';
import { isSchema } from './schema.js';

export const COMMON = ['tags', 'replace'];
export const VALUE = /* @__PURE__ */ COMMON.concat('schema', 'dispose');
const SERVICE = /* @__PURE__ */ VALUE.concat('inject', 'checkNames', 'init', 'async', 'abort');

/** The options that mean something for each lifetime. */
export const BY_LIFETIME: Record<Lifetime, string[]> = {
  singleton: /* @__PURE__ */ SERVICE.concat('start', 'stop'),
  scoped: SERVICE,
  transient: SERVICE,
};

type Rule = [wanted: string, fits: (value: unknown) => boolean];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const RULES: Record<string, Rule | undefined> = {
  init: FUNCTION,
  start: FUNCTION,
  stop: FUNCTION,
  abort: FUNCTION,
  async: BOOLEAN,
  replace: BOOLEAN,
  checkNames: BOOLEAN,
  dispose: ['a function or false', (value) => value === false || typeof value === 'function'],
  tags: ['an array of strings', Array.isArray],
  schema: ['a Standard Schema', isSchema],
};

export interface GivenOptions extends Options {
  readonly inject?: unknown;
  readonly init?: Callable;
}

/** A checked copy. An option that is `undefined` counts as left out. */
export function readOptions(given: unknown, allowed: readonly string[], key: Key): GivenOptions {
  if (given === undefined) return NO_OPTIONS;
  const options = { ...checkOptions(given, allowed, key) };
  for (const name of Object.keys(options)) {
    const rule = RULES[name];
    const value = options[name];
    if (rule && value !== undefined && !rule[1](value)) throw wrongType(`The ${name} option`, rule[0], value, key);
  }
  options.tags &&= [...new Set(Array.from(options.tags as unknown[], checkTag))];
  return options;
}
