// The state of a root and of each scope. The other files in this folder each look after one part of it.
import type { Key } from '../base/keys.js';
import type { Context, Outcome } from '../base/public-types.js';
import { TaskList } from '../base/task-list.js';
import type { BindingTable } from '../bindings/table.js';
import type { Disposable } from './disposables.js';
import type { BuildFrame, ReadFrame } from './frame.js';
import type { ScopeValue } from './values.js';
import type { Cleanup, RunningHook, RunningStartup } from './work.js';

export const OPEN = 0;
/** No new scopes; everything else works. */
export const DRAINING = 1;
/** What isn't yet disposed can be read; nothing new is built. */
export const DISPOSING = 2;
export const DISPOSED = 3;

/** What a root container shares with all its scopes. */
export class Root {
  revision = 0;
  readonly asyncBuilds = new TaskList<BuildFrame>();
  /** The scopes whose `withScope` function has yet to end. */
  readonly runningScopes = new TaskList<Scope>();
  readonly runningHooks = new TaskList<RunningHook>();
  /** Some shutdown has stopped waiting. Until then, nothing need look for one. */
  hasCutOff = false;
  /** One of its singletons has been given `container`. */
  isHeldBySingleton = false;
  /** The scope that `ambient` reads when none is active. Only `isolate` sets it. */
  fallbackScope: Scope | undefined = undefined;
  startups: Set<RunningStartup> | undefined = undefined;

  /** The frame of the root's own `resolve` calls. Nothing changes it, so they share one. */
  sharedRead: ReadFrame | undefined = undefined;
  /** Makes the `Container` of each scope. */
  bareContainer: (new () => object) | undefined = undefined;

  constructor(
    readonly context: Context | undefined,
    /** From the `compile` option: see plans/compiler.ts. */
    readonly compiler: unknown,
  ) {}
}

/** A scope with many scoped services registered seldom builds them all; the array grows if it does. */
const MOST_SLOTS_AHEAD = 64;

/** The instances of one container. There is one for each request, so what few requests need is in `extras`. */
export class Scope {
  readonly depth: number;
  /** The instance of each scoped service, at its binding's `slot` (instances.ts). */
  slots: unknown[];
  /** The async build in flight for each slot (instances.ts). */
  builds: (BuildFrame | undefined)[] | undefined = undefined;
  /** Newest first (values.ts). */
  scopeValues: ScopeValue | undefined = undefined;
  /** Newest first (disposables.ts). */
  disposables: Disposable | undefined = undefined;
  /** Its neighbours among its parent's attached children (tree.ts). */
  olderSibling: Scope | undefined = undefined;
  newerSibling: Scope | undefined = undefined;
  state = OPEN;
  /** The root's revision when it last caught up (refresh.ts). */
  refreshedAt: number;
  /** How much work that disposal must wait for is under way, in it or below it (work.ts). */
  workCount = 0;
  /** Its index in the root's `runningScopes`, or -1. */
  position = -1;
  /** The result of its disposal, once that has begun. */
  closed: Promise<void> | undefined = undefined;
  /** Always there once it has opened a scope. */
  extras: ScopeExtras | undefined = undefined;

  constructor(
    /** The `Container` that users hold. */
    readonly container: object,
    readonly parent: Scope | undefined,
    readonly root: Root,
    public table: BindingTable,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.slots = new Array(Math.min(table.slotOwners.length, MOST_SLOTS_AHEAD));
    this.refreshedAt = root.revision;
  }
}

export class ScopeExtras {
  /** Its newest attached child (tree.ts). */
  newestChild: Scope | undefined = undefined;
  /** Something in it can read a dependency late, so the order of completion may not be the order of dependence. */
  readsLate = false;
  /** The scope values that something was built without. */
  missedValues: Set<Key> | undefined = undefined;
  /** The revision at which each of those came after all. */
  arrivedAt: Map<Key, number> | undefined = undefined;
  /** The build that opened it, and so may use it without capturing it. */
  openedBy: BuildFrame | undefined = undefined;
  /** It is a fork of a scope, and its ancestors are forks that were made only for it. */
  ownsParent = false;

  /** How many of its disposables own each object; made once they are too many to search (disposables.ts). */
  ownerCounts: Map<unknown, number> | undefined = undefined;
  /** Transients that it built and must not dispose, nor keep alive (disposal/ownership.ts). */
  leftAlone: WeakSet<object> | undefined = undefined;

  /** Who waits for its work to end (work.ts). */
  waits: (() => void)[] | undefined = undefined;
  /** Disposals of dropped or discarded instances that are under way, in it or below it. */
  cleanups: Set<Cleanup> | undefined = undefined;
  /** The `release()` calls that a later one on this scope must wait for. */
  releases: Set<Promise<unknown>> | undefined = undefined;
  /** The failures that its `dispose()` is to report. */
  errorsToReport: unknown[] | undefined = undefined;
  /** A disposer has failed while it was open, or a service was closed by force: its remaining disposers are told. */
  failure: Outcome | undefined = undefined;
  /** The observers whose first error is among `errorsToReport`. */
  failedObservers: Set<object> | undefined = undefined;

  /** Settles when the `start()` calls made on it so far have ended. */
  starting: Promise<void> | undefined = undefined;
  /** Set when its shutdown stops waiting: the outcome of the work that was cut off. */
  cutOff: Outcome | undefined = undefined;
  /** It was the timeout that did that, and not the signal. */
  hasTimedOut = false;
  disposerTimeLimit = Infinity;
}

export function extrasOf(scope: Scope): ScopeExtras {
  return (scope.extras ??= new ScopeExtras());
}

/** Whether its table is its own. A scope shares its parent's until it changes something. */
export function ownsTable({ table, depth }: Scope): boolean {
  return table.level === depth;
}

/** Keeps a failure that has no caller to go to, for the scope's `dispose()` to report. */
export function reportAtDisposal(scope: Scope, error: unknown): void {
  (extrasOf(scope).errorsToReport ??= []).push(error);
}

/** Where a container keeps its scope. Registered, so that each build of the package can import from the other. */
export const SCOPE = /* @__PURE__ */ Symbol.for('mortise-di.scope');

export function scopeOf(container: object): Scope {
  return (container as { [SCOPE]: Scope })[SCOPE];
}
