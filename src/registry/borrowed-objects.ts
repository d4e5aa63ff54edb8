import { HELPER, isHelper, membersOf, type Dependency } from '../base/dependency.js';
import { detectDisposer } from '../base/disposers.js';
import { addToCount } from '../base/lists.js';
import { markOwned, unmarkOwned } from '../base/owned-objects.js';

/**
 * The disposable objects that one registry was handed as values, overrides and literals. They belong to the user, so a
 * provider that returns one must not have it disposed.
 */
export class BorrowedObjects {
  /** How many registrations hold each object. */
  private counts: Map<unknown, number> | undefined = undefined;
  /** The objects that it has marked as owned for the whole process. */
  private marked: Set<unknown> | undefined = undefined;

  /** Only a root marks its objects for other containers: a scope may be dropped without ever being disposed. */
  constructor(private readonly isRoot: boolean) {}

  hasObject(object: unknown): boolean {
    return this.counts !== undefined && this.counts.has(object);
  }

  addObject(object: unknown): void {
    if (!detectDisposer(object)) return;
    addToCount((this.counts ??= new Map()), object, 1);
    if (!this.isRoot || this.marked?.has(object)) return;
    (this.marked ??= new Set()).add(object);
    markOwned(object as object);
  }

  removeObject(object: unknown): void {
    if (this.counts) addToCount(this.counts, object, -1);
    if (!this.hasObject(object) && this.marked?.delete(object)) unmarkOwned(object as object);
  }

  /** Adds, or with a `change` of -1 removes, the value of each `literal` in these dependencies. */
  countLiterals(needs: readonly Dependency[], change: 1 | -1): void {
    for (const need of needs) {
      if (typeof need !== 'object') continue;
      if (!isHelper(need)) this.countLiterals(membersOf(need), change);
      else if (need[HELPER] !== 'literal') this.countLiterals([need.of], change);
      else if (change > 0) this.addObject(need.of);
      else this.removeObject(need.of);
    }
  }

  /** When the container is disposed or cleared. */
  unmarkAll(): void {
    for (const object of this.marked ?? []) unmarkOwned(object as object);
    this.marked = undefined;
  }

  /** A fork marks nothing that it inherits, as tests seldom dispose their forks. */
  copy(): BorrowedObjects {
    const copy = new BorrowedObjects(this.isRoot);
    copy.counts = this.counts && new Map(this.counts);
    return copy;
  }
}
