// `decorate` and `rewire` leave a recipe as it is, and store an edit that is applied when it is linked.
import { checkFunction, wrong } from '../checks.js';
import {
  checkDependency,
  type Dependency,
  type Group,
  HELPER,
  helper,
  isHelper,
  keyOf,
  membersOf,
  regroup,
} from '../dependency.js';
import { isPlainObject, type Key, spellings } from '../keys.js';
import { didYouMean } from '../nearest.js';
import { depsStep, listStep, readingOf, type Step, withName } from '../providers/step.js';
import { invalid, quote } from '../wording.js';
import { type Recipe, revise, stepsOf } from './recipe.js';

export type Edit = (recipe: Recipe) => Recipe;

export function decoration(key: Key, decorator: unknown): Edit {
  const step = depsStep(readingOf(checkFunction(decorator, 'The decorator', key)), 1, key);
  return (recipe) => revise(recipe, { decorators: [...recipe.decorators, step] });
}

type Redirects = Map<Key, Dependency>;

/** What `need` becomes when the keys in it are redirected. Helpers stay, so a lazy need is still lazy. */
function substitute(need: Dependency, targetOf: (key: Key) => Dependency | undefined): Dependency {
  if (typeof need !== 'object') return targetOf(need) ?? need;
  if (!isHelper(need)) {
    const members = membersOf(need).map((member) => substitute(member, targetOf));
    return regroup(need, members) as Group;
  }
  if (need[HELPER] === 'literal' || need[HELPER] === 'tagged') return need;
  const inner = substitute(need.of, targetOf);
  return need[HELPER] === 'optional' && typeof inner === 'object' ? inner : helper(need[HELPER], inner);
}

/** Notes in `used` the redirects that it applies. */
function redirectStep(step: Step, redirects: Redirects, used: Set<Key>): Step {
  const targetOf = (key: Key | undefined): Dependency | undefined => {
    const name = key && spellings(key).find((each) => redirects.has(each));
    return name ? (used.add(name), redirects.get(name)) : undefined;
  };
  const needs = step.needs.map((need, i) => {
    // A need still answers to what it was first asked for as, so that it can be rewired again.
    const target = targetOf(keyOf(step.names[i]));
    if (target === undefined) return substitute(need, targetOf);
    return keyOf(need) === undefined ? target : substitute(need, () => target);
  });
  let result: Step = { ...step, needs };
  if (step.takes !== 'whole') return result;
  for (const [name, target] of redirects) {
    used.add(name);
    if (!step.names.includes(name)) result = withName(result, name as string, target);
  }
  return result;
}

function redirection(current: Recipe, map: Record<PropertyKey, unknown>): Edit {
  const { key } = current;
  const redirects: Redirects = new Map(Reflect.ownKeys(map).map((name) => [name, checkDependency(map[name], key)]));
  const used = new Set<Key>();
  const redirect = (step: Step): Step => redirectStep(step, redirects, used);
  const edit: Edit = (recipe) =>
    revise(recipe, {
      provider: recipe.provider && redirect(recipe.provider),
      init: recipe.init && redirect(recipe.init),
      decorators: recipe.decorators.map(redirect),
    });
  edit(current);
  for (const name of redirects.keys()) {
    if (used.has(name)) continue;
    const asked = stepsOf(current).flatMap((step) => step.names.flatMap((each) => keyOf(each) ?? []));
    const remedy = `${didYouMean(name, asked)}Rewire a key that it needs.`;
    throw invalid(`${quote(key)} doesn't ask for ${quote(name)}`, remedy, key);
  }
  return edit;
}

export function rewiring(current: Recipe, change: unknown): Edit {
  const { key, kind, provider } = current;
  if (isPlainObject(change) && !isHelper(change)) return redirection(current, change);
  if (typeof change !== 'function') throw wrong('The rewiring', 'a map of names, or a function', change, key);
  if (kind !== 'service' || !provider || (provider.takes !== 'list' && provider.needs.length)) {
    throw invalid(`${quote(key)} has no inject list`, 'Rewire it with a map of names.', key);
  }
  const list: unknown = change(checkDependency(provider.needs));
  if (!Array.isArray(list)) throw wrong('The new list', 'back an array', list, key);
  const step = listStep(provider.reading, checkDependency(list, key) as Dependency[]);
  return (recipe) => revise(recipe, { provider: step });
}
