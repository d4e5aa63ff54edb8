// Adding registrations. Each call checks everything, then writes.
import { wrong } from '../checks.js';
import { claim } from '../disposal.js';
import type { ContainerError } from '../base/errors.js';
import { isObject, type Key, spellings } from '../keys.js';
import { ambiguousKey, hintFor, missingKey } from '../link/faults.js';
import { CONTAINER_CLASS, editsOf, type Found, registrationOf, registrations, synonyms } from '../link/lookup.js';
import { expire } from '../link/stale.js';
import { clock, type Table, tagKey } from '../link/table.js';
import { NONE } from '../lists.js';
import { type Recipe, revise } from '../registry/recipe.js';
import { fault, invalid, quote } from '../wording.js';
import { hold, Holding } from './holdings.js';
import { type Given, ownsTable, RELEASING, type Scope } from './scope.js';
import { scopeOf } from './scopes.js';
import { ownTable, usable } from './sync.js';

function duplicate(
  key: Key,
  remedy = 'Register it once, or pass { replace: true } to a register call.',
): ContainerError {
  return fault('DUPLICATE_KEY', [key], `${quote(key)} is already registered`, remedy);
}

/** The registration that a change is to apply to. */
export function existing(table: Table, key: Key, hint = ''): Found {
  const found = registrationOf(table, key);
  if (!found) throw missingKey([key], hintFor(table, key) + hint);
  if (found.recipe.kind === 'ambiguous') throw ambiguousKey([key]);
  return found;
}

function ownRecipe(scope: Scope, key: Key): Recipe | undefined {
  return ownsTable(scope) ? scope.table.registry.recipes.get(key) : undefined;
}

/** The list without its value for `key`; the same list if it has none. */
export function without(given: Given | undefined, key: Key): Given | undefined {
  if (!given || given.key === key) return given?.next;
  const next = without(given.next, key);
  return next === given.next ? given : { ...given, next };
}

/** A scope value needs no table of its own, so a middleware can supply one on every request. */
function supply(scope: Scope, key: Key, { value, options }: Recipe): void {
  if (options.dispose || options.tags) {
    throw invalid(`${quote(key)} is a scope value`, 'Leave out dispose and tags, or register a scoped service.', key);
  }
  const next = without(scope.values, key);
  if (next !== scope.values && !options.replace) throw duplicate(key);
  scope.values = { key, value, next };
  clock.now++;
  if (options.replace) expire(ownTable(scope), [key]);
}

/** A plain registration drops nothing, but may change what a key or a name gives from now on. */
function write(table: Table, recipe: Recipe, replaces = recipe.options.replace): void {
  const { key, options } = recipe;
  const { registry, nodes } = table;
  registry.set(recipe);
  table.touch();
  if (replaces) expire(table, [...synonyms(table, key), ...(options.tags ?? NONE).map(tagKey)]);
  else if (nodes.size && (registry.overrides || spellings(key).some((each) => nodes.has(each)))) table.forgetChanged();
}

/** The recipe to write: one that replaces a class by its name takes the class's key. */
function admitted(scope: Scope, recipe: Recipe, batch?: ReadonlySet<Key>): Recipe {
  const { key, options } = recipe;
  if (typeof key === 'function' && Object.hasOwn(key, CONTAINER_CLASS)) throw duplicate(key, 'Use another key.');
  if (options.replace)
    return batch?.has(key)
      ? recipe
      : revise(recipe, { key: existing(scope.table, key, 'Leave out replace for a new key. ').key });
  if (batch?.has(key) || ownRecipe(scope, key)) throw duplicate(key);
  return recipe;
}

export function register(scope: Scope, recipe: Recipe): void {
  const checked = admitted(usable(scope, RELEASING), recipe);
  write(ownTable(scope), checked);
}

export function registerValue(scope: Scope, recipe: Recipe): void {
  const { value, options } = recipe;
  const declared = usable(scope, RELEASING).parent && registrationOf(scope.table, recipe.key);
  if (declared?.recipe.kind === 'scopeValue') return supply(scope, declared.key, recipe);
  register(scope, recipe);
  claim(value);
  // Held here and now, not by the recipe, which forks and importers share.
  if (options.dispose) hold(scope, new Holding(undefined, value, options.dispose, undefined));
}

export function registerAll(scope: Scope, recipes: readonly Recipe[]): void {
  usable(scope, RELEASING);
  const batch = new Set<Key>();
  const checked = recipes.map((each) => {
    const recipe = admitted(scope, each, batch);
    batch.add(recipe.key);
    return recipe;
  });
  for (const recipe of checked) write(ownTable(scope), recipe);
}

export function importFrom(scope: Scope, other: unknown): void {
  if (!isObject(other) || !scopeOf(other)) throw wrong('What is imported', 'a Container', other);
  // Through its own method, since it may belong to the other build of the package, with another clock.
  (other as { has(key: Key): boolean }).has('container');
  const from = scopeOf(other).table;
  const arriving = [...registrations(from).values()];
  usable(scope, RELEASING);
  for (const recipe of arriving) {
    const own = ownRecipe(scope, recipe.key);
    if (own && own !== recipe && !(own.kind === 'scopeValue' && recipe.kind === 'scopeValue')) {
      throw duplicate(recipe.key, 'Register it in one module that both import, or remove one of them.');
    }
  }
  const table = ownTable(scope);
  for (const recipe of arriving) {
    const { key } = recipe;
    const own = ownRecipe(scope, key);
    const had = (own && table.registry.edits?.get(own)) ?? NONE;
    const edits = editsOf(from, registrationOf(from, key) as Found).filter((edit) => !had.includes(edit));
    if (!own) write(table, recipe, false);
    if (edits.length) table.registry.edit(own ?? recipe, edits);
    if (edits.length && own) expire(table, [key]);
  }
}
