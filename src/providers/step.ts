import { type Callable, wrong } from '../checks.js';
import {
  checkDependency,
  type Dependency,
  type Group,
  helper,
  isHelper,
  isOptional,
  membersOf,
} from '../dependency.js';
import { isPlainObject, type Key } from '../keys.js';
import { didYouMean } from '../nearest.js';
import { invalid, quote } from '../wording.js';
import { read, type Reading } from './reading.js';

/** One of the user's functions with its wiring: a provider, a factory's function, `init` or a decorator. */
export interface Step {
  readonly reading: Reading;
  /** `list`: positional arguments. `pattern`: an object of just `names`. `whole`: a deps object that it may keep. */
  readonly takes: 'list' | 'pattern' | 'whole';
  /** What it is known to need. */
  readonly needs: readonly Dependency[];
  /** What each need was first asked for as: the property, or the entry of the list. */
  readonly names: readonly Dependency[];
  /** It may read more than `needs`. */
  readonly opaque: boolean;
  /** The object that a pattern destructures, once made. */
  view: object | undefined;
}

export function listStep(reading: Reading, needs: readonly Dependency[]): Step {
  return { reading, takes: 'list', needs, names: needs, opaque: false, view: undefined };
}

/** The step of a function that gets the deps object as its argument number `position`. */
export function depsStep(reading: Reading, position: number, key: Key): Step {
  const { parameters, usesArguments, lenient } = reading;
  const pattern = parameters?.[position]?.pattern;
  if (pattern?.rest) {
    throw invalid(`${quote(key)} takes its deps with a rest element`, 'Name each one, or give an inject list.', key);
  }
  const unused = parameters && !usesArguments && parameters.length <= position && !parameters.at(-1)?.rest;
  if (unused) return listStep(reading, []);
  const names = pattern?.names ?? [];
  const opaque = !pattern || pattern.partial;
  return {
    reading,
    takes: opaque || usesArguments ? 'whole' : 'pattern',
    needs: names.map(({ name, optional }) => (optional || lenient ? helper('optional', name) : name)),
    names: names.map(({ name }) => name),
    opaque,
    view: undefined,
  };
}

/** Gives `step` something else for one name of its deps object, which it may not be known to take. */
export function withName(step: Step, name: string | symbol, to: Dependency): Step {
  const at = step.names.includes(name) ? step.names.indexOf(name) : step.names.length;
  const [names, needs] = [[...step.names], [...step.needs]];
  names[at] = name;
  // A name that has a default stays optional.
  needs[at] = isOptional(needs[at]) && typeof to !== 'object' ? helper('optional', to) : to;
  return { ...step, names, needs };
}

/** What was read of each function, and its step when nothing is injected. */
const known = new WeakMap<Callable, { readonly reading: Reading; plain: Step | undefined }>();

function study(fn: Callable): { readonly reading: Reading; plain: Step | undefined } {
  let entry = known.get(fn);
  if (entry === undefined) known.set(fn, (entry = { reading: read(fn), plain: undefined }));
  return entry;
}

export function readingOf(fn: Callable): Reading {
  return study(fn).reading;
}

export function providerStep(fn: Callable, inject: unknown, key: Key): Step {
  const entry = study(fn);
  const { reading } = entry;
  if (Array.isArray(inject)) return listStep(reading, checkDependency(inject, key) as Dependency[]);
  if (reading.required > 1) {
    const remedy = 'Give it an inject list, or destructure one parameter: ({ a, b }).';
    throw invalid(`The provider of ${quote(key)} takes ${reading.required} parameters`, remedy, key);
  }
  let step = (entry.plain ??= depsStep(reading, 0, key));
  if (inject === undefined) return step;
  if (!isPlainObject(inject) || isHelper(inject)) throw wrong('The inject option', 'a list or a map', inject, key);
  const targets = membersOf(checkDependency(inject, key) as Group);
  Reflect.ownKeys(inject).forEach((name, i) => {
    if (step.takes !== 'whole' && !step.names.includes(name)) {
      const remedy = `${didYouMean(name, step.names as Key[])}An inject map redirects names that it destructures.`;
      throw invalid(`The provider of ${quote(key)} doesn't take ${quote(name)}`, remedy, key);
    }
    step = withName(step, name, targets[i]);
  });
  return step;
}
