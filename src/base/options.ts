// What each option must be, whichever call takes it.
import { wrongType } from './arguments.js';
import { isObject, isPlainObject, type Key } from './keys.js';
import { invalidArgument, quote } from './messages.js';
import { didYouMean } from './nearest.js';

type Rule = [wanted: string, fits: (value: unknown) => boolean];

const isFunction = (value: unknown): boolean => typeof value === 'function';

function hasFunctions(value: unknown, ...names: string[]): boolean {
  return isObject(value) && names.every((name) => isFunction(value[name]));
}

const FUNCTION: Rule = ['a function', isFunction];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const MILLISECONDS: Rule = ['a number of milliseconds', (value) => typeof value === 'number'];
const RULES: Record<string, Rule | undefined> = {
  init: FUNCTION,
  start: FUNCTION,
  stop: FUNCTION,
  abort: FUNCTION,
  async: BOOLEAN,
  replace: BOOLEAN,
  checkNames: BOOLEAN,
  concurrent: BOOLEAN,
  timeout: MILLISECONDS,
  disposerTimeout: MILLISECONDS,
  dispose: ['a function or false', (value) => value === false || isFunction(value)],
  tags: ['an array of strings', Array.isArray],
  only: ['an array of keys', Array.isArray],
  schema: ['a Standard Schema', (value) => isObject(value) && hasFunctions(value['~standard'], 'validate')],
  signal: ['an AbortSignal', (value) => hasFunctions(value, 'addEventListener', 'removeEventListener')],
  context: ['new AsyncLocalStorage()', (value) => hasFunctions(value, 'run', 'getStore')],
  compile: ['compile from mortise-di/compile', (value) => hasFunctions(value, '~compiler')],
};

export const NO_OPTIONS: Readonly<Record<string, unknown>> = {};

/** A checked copy of an options argument. An option that is `undefined` counts as left out. */
export function checkOptions(given: unknown, allowed: readonly string[], key?: Key): Record<string, unknown> {
  if (given === undefined) return NO_OPTIONS;
  if (!isPlainObject(given))
    throw wrongType('The options argument', `a plain object: { ${allowed.join(', ')} }`, given, key);
  const options = { ...given };
  for (const [name, value] of Object.entries(options)) {
    if (!allowed.includes(name)) {
      const what = `${quote(name)} is not an option ${key ? `of ${quote(key)}` : 'here'}`;
      throw invalidArgument(what, `${didYouMean(name, allowed)}The options are ${allowed.join(', ')}.`, key);
    }
    const rule = RULES[name];
    if (!rule || value === undefined) continue;
    if (!rule[1](value)) throw wrongType(`The ${name} option`, rule[0], value, key);
    if (rule === MILLISECONDS && !((value as number) >= 0)) {
      throw invalidArgument(`The ${name} option is ${value}`, 'Pass 0 or more milliseconds, or Infinity for no limit.');
    }
  }
  return options;
}
