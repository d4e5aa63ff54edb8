import { type Callable, checkFunction, wrongType } from '../base/arguments.js';
import {
  checkDependency,
  type Dependency,
  type Group,
  helper,
  isHelper,
  isOptional,
  membersOf,
} from '../base/dependency.js';
import { className, isPlainObject, type Key } from '../base/keys.js';
import { didYouMean } from '../base/nearest.js';
import { invalidArgument, quote } from '../base/messages.js';
import { type FunctionInfo, infoOf } from './function-info.js';
import { parameterInfoOf } from './parameter-info.js';

/** One of the user's functions with its wiring: a provider, a factory's function, `init` or a decorator. */
export interface Injectable {
  readonly info: FunctionInfo;
  /** `list`: positional arguments. `pattern`: an object of just `names`. `whole`: a deps object that it may keep. */
  readonly takes: 'list' | 'pattern' | 'whole';
  /** What it is known to need. */
  readonly needs: readonly Dependency[];
  /** What each need was first asked for as: the property, or the entry of the list. */
  readonly names: readonly Dependency[];
  /** It may read more than `needs`. */
  readonly isOpaque: boolean;
}

export function withList(info: FunctionInfo, needs: readonly Dependency[]): Injectable {
  return { info, takes: 'list', needs, names: needs, isOpaque: false };
}

/** The wiring of a function that gets the deps object as its argument number `position`. */
export function withDepsObject(info: FunctionInfo, position: number, key: Key): Injectable {
  const { parameters, usesArguments, lenient, firstDefault } = parameterInfoOf(info);
  const pattern = parameters?.[position]?.pattern;
  if (pattern?.rest) {
    throw invalidArgument(
      `${quote(key)} takes its deps with a rest element`,
      'Name each one, or give an inject list.',
      key,
    );
  }
  const unused = parameters && !usesArguments && parameters.length <= position && !parameters.at(-1)?.rest;
  // `(max = 100)` wants a number, and the deps object in its place would go unnoticed.
  if (unused || (position === 0 && firstDefault === 'primitive')) return withList(info, []);
  const names = pattern?.names ?? [];
  const isOpaque = !pattern || pattern.partial;
  return {
    info,
    takes: isOpaque || usesArguments ? 'whole' : 'pattern',
    needs: names.map(({ name, optional }) => (optional || lenient ? helper('optional', name) : name)),
    names: names.map(({ name }) => name),
    isOpaque,
  };
}

/** Gives `injectable` something else for one name of its deps object, which it may not be known to take. */
export function withName(injectable: Injectable, name: string | symbol, to: Dependency): Injectable {
  const at = injectable.names.includes(name) ? injectable.names.indexOf(name) : injectable.names.length;
  const [names, needs] = [[...injectable.names], [...injectable.needs]];
  names[at] = name;
  // A name that has a default stays optional.
  needs[at] = isOptional(needs[at]) && typeof to !== 'object' ? helper('optional', to) : to;
  return { ...injectable, names, needs };
}

/** The wiring of a provider that has no inject option. */
function defaultWiringOf(info: FunctionInfo, key: Key): Injectable {
  const { required } = parameterInfoOf(info);
  if (required > 1) {
    const remedy = 'Give it an inject list, or destructure one parameter: ({ a, b }).';
    throw invalidArgument(`The provider of ${quote(key)} takes ${required} parameters`, remedy, key);
  }
  return withDepsObject(info, 0, key);
}

export function injectableProvider(fn: Callable, inject: unknown, key: Key): Injectable {
  const info = infoOf(fn);
  if (Array.isArray(inject)) return withList(info, checkDependency(inject, key) as Dependency[]);
  const plain = (info.defaultWiring ??= defaultWiringOf(info, key)) as Injectable;
  return inject === undefined ? plain : withInjectMap(plain, inject, key);
}

function withInjectMap(plain: Injectable, inject: unknown, key: Key): Injectable {
  let injectable = plain;
  if (!isPlainObject(inject) || isHelper(inject)) throw wrongType('The inject option', 'a list or a map', inject, key);
  const targets = membersOf(checkDependency(inject, key) as Group);
  Reflect.ownKeys(inject).forEach((name, i) => {
    if (injectable.takes !== 'whole' && !injectable.names.includes(name)) {
      const remedy = `${didYouMean(name, injectable.names as Key[])}An inject map redirects names that it destructures.`;
      throw invalidArgument(`The provider of ${quote(key)} doesn't take ${quote(name)}`, remedy, key);
    }
    injectable = withName(injectable, name, targets[i]);
  });
  return injectable;
}

/** The same function, with its result taken as it is even if that is a promise. */
export function neverAwaited(injectable: Injectable): Injectable {
  return { ...injectable, info: { ...injectable.info, isAsync: false, mayBeAsync: false } };
}

/** The wiring of a function that `invoke` is given. It has no key, so errors use its name. */
export function injectableToInvoke(target: unknown, inject: unknown): Injectable {
  const fn = checkFunction(target, 'What is invoked');
  return injectableProvider(fn, inject, className(fn) || 'anonymous');
}
