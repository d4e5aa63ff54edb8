// What a key means to a container: the rules of shadowing, derived names and overrides.
import { NO_OPTIONS } from '../checks.js';
import { derivedNames, type Key, spellings } from '../keys.js';
import { NONE } from '../lists.js';
import type { Edit } from '../registry/edits.js';
import { type Recipe, recipeOf } from '../registry/recipe.js';
import type { Table } from './table.js';

/** The `Container` class of either build of the package has this as its own property. */
export const CONTAINER_CLASS = Symbol.for('mortise-di.class');
const CONTAINER = recipeOf('container', 'container', 'transient', NO_OPTIONS);

export interface Found {
  readonly recipe: Recipe;
  /** The key that it is registered under, which may be the class behind a name. */
  readonly key: Key;
  /** The table that it was given to. */
  readonly table: Table;
}

/** The nearest registration that answers to `key`, whether or not it is overridden. */
export function registrationOf(from: Table, key: Key): Found | undefined {
  for (let table: Table | undefined = from; table; table = table.parent) {
    const recipe = table.registry.get(key);
    if (recipe) return { recipe, key: recipe.key, table };
  }
  return undefined;
}

/** Every key that means the same as `key` in this table. */
export function synonyms(table: Table, key: Key): Key[] {
  const main = registrationOf(table, key)?.key ?? key;
  return spellings(main).filter((each) => (registrationOf(table, each)?.key ?? main) === main);
}

function overrideOf(table: Table, key: Key, registered: Found | undefined): Recipe | undefined {
  const { overrides } = table.registry;
  if (!overrides) return undefined;
  if (typeof key === 'function') return overrides.get(synonyms(table, key).find((each) => overrides.has(each)) ?? key);
  if (registered || overrides.has(key)) return overrides.get(key);
  return [...overrides.values()].find((each) => spellings(each.key).includes(key));
}

export function lookup(from: Table, asked: Key): Found | undefined {
  const registered = registrationOf(from, asked);
  const key = registered?.key ?? asked;
  for (let table: Table | undefined = from; table; table = table.parent) {
    const recipe = overrideOf(table, key, registered);
    if (recipe) return { recipe, key, table };
    if (table === registered?.table) return registered;
  }
  const isBuiltIn = key === 'container' || (typeof key === 'function' && Object.hasOwn(key, CONTAINER_CLASS));
  return isBuiltIn ? { recipe: CONTAINER, key, table: from } : undefined;
}

/** The edits of a registration, from the table that has it down to this one. */
export function editsOf(table: Table, found: Found): readonly Edit[] {
  const own = table.registry.edits?.get(found.recipe) ?? NONE;
  return table === found.table || !table.parent ? own : [...editsOf(table.parent, found), ...own];
}

export function edited(table: Table, found: Found): Recipe {
  let { recipe } = found;
  for (const edit of editsOf(table, found)) recipe = edit(recipe);
  return recipe;
}

/** Every registration that the table sees, parents first, a shadowed key once. */
export function registrations(table: Table): ReadonlyMap<Key, Recipe> {
  const { recipes } = table.registry;
  return table.parent ? new Map([...registrations(table.parent), ...recipes]) : recipes;
}

/** Every key as a deps object lists it: a class by its lower-camel name. */
export function knownNames(table: Table): (string | symbol)[] {
  const names = [...registrations(table).keys()].flatMap((key) =>
    typeof key === 'function' ? derivedNames(key).slice(0, 1) : key,
  );
  return [...new Set(names)];
}

/** What a chain of aliases ends at; any other registration is its own end. */
export function endOfAliases(table: Table, key: Key): Found | undefined {
  const seen = new Set<Recipe>();
  let found = lookup(table, key);
  while (found?.recipe.kind === 'alias' && !seen.has(found.recipe)) {
    seen.add(found.recipe);
    const [target] = edited(table, found).needs;
    found = typeof target === 'object' ? undefined : lookup(table, target);
  }
  return found;
}
