// Each scope's list of what it must dispose, and of the disposable objects that it answers for.
import type { Disposer } from '../base/disposers.js';
import { addToCount, NONE } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import type { Registration } from '../registry/registration.js';
import type { BuildFrame } from './frame.js';
import { extrasOf, type Scope } from './scope.js';
import { attachToParent } from './tree.js';
import type { RunningHook } from './work.js';

/** One instance to dispose. Most are a request's scoped services, which need no `details`. */
export class Disposable {
  next: Disposable | undefined = undefined;
  details: DisposableDetails | undefined = undefined;

  constructor(
    /** None for a registered value, which only `dispose()` disposes. */
    readonly binding: Binding | undefined,
    readonly instance: unknown,
    /** Cleared when it is called. None if the instance has only other hooks, or is to be left alone. */
    public disposer: Disposer | undefined,
  ) {}
}

export class DisposableDetails {
  /** For a transient, the build that made it, which knows what it was made for. */
  builtBy: BuildFrame | undefined = undefined;
  /** The scope that tracks it. None for a transient that is the caller's. */
  trackedBy: Scope | undefined = undefined;
  /** Its build failed, so it was never cached. */
  isDiscarded = false;
  // Which of its hooks are still to be called. With a `start` hook, `stop` is due only once that has succeeded.
  needsStart = false;
  needsStop = false;
  needsAbort = false;
  startCall: RunningHook | undefined = undefined;
  stopCall: RunningHook | undefined = undefined;
  /** Its objects are marked as owned for the whole process. */
  isMarked = false;
  isDisposed = false;

  constructor(
    readonly registration: Registration,
    /** What it answers for: the instance, unless that was handed back, and the wrapper that decorators made. */
    readonly objects: readonly object[] = NONE,
  ) {}
}

export function registrationOfDisposable({ details, binding }: Disposable): Registration {
  return (details ?? (binding as Binding)).registration;
}

function owns({ details, instance }: Disposable, object: unknown): boolean {
  return details ? details.objects.includes(object as object) : instance === object;
}

function countOwner(counts: Map<unknown, number>, { instance, details }: Disposable, change: 1 | -1): void {
  for (const object of details ? details.objects : [instance]) addToCount(counts, object, change);
}

export function track(scope: Scope, disposable: Disposable): void {
  const { binding, details, disposer } = disposable;
  disposable.next = scope.disposables;
  scope.disposables = disposable;
  if (binding) binding.liveInstances++;
  if (details) details.trackedBy = scope;
  if (scope.extras?.ownerCounts) countOwner(scope.extras.ownerCounts, disposable, 1);
  // An entry that only records who owns an object gives the parent nothing to do.
  if (disposer || details?.needsAbort || details?.isMarked) attachToParent(scope);
}

/** Takes these out of the scope's list. They are usually among the newest, so it stops when it has found them all. */
export function untrack(scope: Scope, disposables: ReadonlySet<Disposable>): void {
  let left = disposables.size;
  let previous: Disposable | undefined;
  for (let each = scope.disposables; each && left > 0; each = each.next) {
    if (!disposables.has(each)) {
      previous = each;
      continue;
    }
    left--;
    if (previous) previous.next = each.next;
    else scope.disposables = each.next;
    if (scope.extras?.ownerCounts) countOwner(scope.extras.ownerCounts, each, -1);
  }
}

export function untrackAll(scope: Scope): void {
  scope.disposables = undefined;
  if (scope.extras) scope.extras.ownerCounts = undefined;
}

/** Newest first. */
export function disposablesOf(scope: Scope): Disposable[] {
  // Most requests have one, and an array that is pushed to makes room for seventeen.
  if (scope.disposables && !scope.disposables.next) return [scope.disposables];
  const disposables = [];
  for (let each = scope.disposables; each; each = each.next) disposables.push(each);
  return disposables;
}

/** Past this many, searching the list for each new instance would take quadratic time. */
const MOST_TO_SEARCH = 8;

/** Whether one of the scope's disposables answers for `object`. */
export function isTracked(scope: Scope, object: unknown): boolean {
  if (scope.extras?.ownerCounts) return scope.extras.ownerCounts.has(object);
  let searched = 0;
  for (let each = scope.disposables; each; each = each.next) {
    if (owns(each, object)) return true;
    if (++searched < MOST_TO_SEARCH) continue;
    const counts = (extrasOf(scope).ownerCounts = new Map());
    for (const disposable of disposablesOf(scope)) countOwner(counts, disposable, 1);
    return counts.has(object);
  }
  return false;
}

/** The disposables of a scope that answer for `object`. */
export function ownersOf(scope: Scope, object: unknown): Disposable[] {
  return disposablesOf(scope).filter((disposable) => owns(disposable, object));
}

/** A disposable's binding, and for a transient those that it was made for. */
export function bindingsOf({ binding, details }: Disposable): Binding[] {
  const build = details?.builtBy;
  return [binding, build?.cachedConsumer?.binding, build?.lateReader].filter((each) => each !== undefined);
}
