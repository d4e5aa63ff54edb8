import { checkTag, type Callable } from '../base/arguments.js';
import type { Key } from '../base/keys.js';
import { checkOptions } from '../base/options.js';
import type { Lifetime } from '../base/public-types.js';
import type { Options } from './registration.js';

export const COMMON = ['tags', 'replace'];
export const VALUE = /* @__PURE__ */ COMMON.concat('schema', 'dispose');
const SERVICE = /* @__PURE__ */ VALUE.concat('inject', 'checkNames', 'init', 'async', 'abort');

/** The options that mean something for each lifetime. */
export const BY_LIFETIME: Record<Lifetime, string[]> = {
  singleton: /* @__PURE__ */ SERVICE.concat('start', 'stop'),
  scoped: SERVICE,
  transient: SERVICE,
};

export interface GivenOptions extends Options {
  readonly init?: Callable;
}

/** A checked copy. An option that is `undefined` counts as left out. */
export function readOptions(given: unknown, allowed: readonly string[], key: Key): GivenOptions {
  const options = checkOptions(given, allowed, key);
  options.tags &&= [...new Set(Array.from(options.tags as unknown[], checkTag))];
  return options;
}
