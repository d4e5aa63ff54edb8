import { NO_OPTIONS } from '../checks.js';
import { derivedNames, type Key } from '../keys.js';
import { append, NONE } from '../lists.js';
import type { Key as PublicKey } from '../types/dependencies.js';
import type { Edit } from './edits.js';
import { type Lifetime, type Recipe, recipeOf } from './recipe.js';

/** One run of a provider, as an interceptor sees it. */
export interface Build {
  /** The key that is being built, as it was registered. */
  readonly key: PublicKey;
  readonly lifetime: Lifetime;
  /** The names that led here, outermost first, ending with this key's. */
  readonly path: readonly string[];
}

export type Interceptor = (build: Build, next: () => unknown) => unknown;

/** What one container was told. It knows nothing of parents or instances. */
export class Registry {
  recipes = new Map<Key, Recipe>();
  overrides: Map<Key, Recipe> | undefined = undefined;
  /** By recipe rather than key, so that they go when their registration does. */
  edits: Map<Recipe, readonly Edit[]> | undefined = undefined;
  interceptors: readonly Interceptor[] = NONE;
  /** The class keys that answer to each derived name; made when first needed. */
  private classes: Map<Key, Key[]> | undefined = undefined;
  /** A fork shares `recipes` and `classes` until either side writes, so forking costs the same at any size. */
  private shared = false;

  /** The registration of a key, or of the class that answers to it. */
  get(key: Key): Recipe | undefined {
    const explicit = this.recipes.get(key);
    if (explicit !== undefined || typeof key !== 'string') return explicit;
    if (this.classes === undefined) {
      this.classes = new Map();
      for (const each of this.recipes.keys()) this.index(each);
    }
    const classes = this.classes.get(key);
    if (classes === undefined) return undefined;
    return classes.length > 1 ? recipeOf(key, 'ambiguous', 'transient', NO_OPTIONS) : this.recipes.get(classes[0]);
  }

  set(recipe: Recipe): void {
    const { key } = recipe;
    if (this.shared) this.detach();
    if (this.classes && !this.recipes.has(key)) this.index(key);
    this.edits?.delete(this.recipes.get(key) as Recipe);
    this.recipes.set(key, recipe);
  }

  delete(key: Key): void {
    if (this.shared) this.detach();
    this.edits?.delete(this.recipes.get(key) as Recipe);
    this.recipes.delete(key);
    this.classes = undefined;
  }

  edit(recipe: Recipe, edits: readonly Edit[]): void {
    (this.edits ??= new Map()).set(recipe, [...(this.edits.get(recipe) ?? NONE), ...edits]);
  }

  fork(): Registry {
    const copy = new Registry();
    copy.shared = this.shared = true;
    copy.recipes = this.recipes;
    copy.classes = this.classes;
    copy.overrides = this.overrides && new Map(this.overrides);
    copy.edits = this.edits && new Map(this.edits);
    copy.interceptors = this.interceptors;
    return copy;
  }

  private detach(): void {
    this.recipes = new Map(this.recipes);
    this.classes = undefined;
    this.shared = false;
  }

  private index(key: Key): void {
    if (typeof key !== 'function' || !this.classes) return;
    for (const name of derivedNames(key)) append(this.classes, name, key);
  }
}
