// A frame says who is resolving, and for whom. Error paths, cycles, captives and the owners of transients are read from
// the chain of frames.
import type { Key } from '../base/keys.js';
import type { Pending } from '../base/pending.js';
import type { Outcome } from '../base/public-types.js';
import type { Binding } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import type { Disposable } from './disposables.js';
import type { Scope } from './scope.js';

export const MAX_DEPTH = 256;

/** What builds note for the `start()` that began them. Its owner is lifecycle/startup.ts. */
export interface StartupLog {
  readonly builds: BuildFrame[];
  /** The builds in flight that those have waited for. */
  readonly joinedBuilds: BuildFrame[];
  /** The path at which each error was first seen. */
  readonly errorPaths: Map<unknown, Key[]>;
  /** The errors of builds that are disposing their instance before they fail, with their paths. */
  readonly delayedFailures: Map<unknown, Key[]>;
  /** The disposals that failed builds have left running, and how long each hook in them may take. */
  readonly cleanups: Promise<void>[];
  readonly hookTimeLimit: number;
}

/** Gathers the transients that are built for something, so that they can be disposed if that fails. */
export interface TransientCollector {
  /** Oldest first, and only those with something to dispose. */
  transients: Disposable[] | undefined;
  isBuilding: boolean;
  failure: Outcome | undefined;
}

interface FrameFields {
  readonly scope: Scope;
  readonly parent: Frame | undefined;
  /** How many builds it is nested in, its own included. */
  readonly depth: number;
  /** The build of the nearest singleton or scoped service, which the transients below it are for. */
  readonly cachedConsumer: BuildFrame | undefined;
  /** Disposes the transients built under it. None when the caller owns them, as after `root.resolve()` or `invoke()`. */
  readonly disposalScope: Scope | undefined;
  /** The service that asked for those transients after it was built, and so is disposed before them. */
  readonly lateReader: Binding | undefined;
  /** Whether the caller can take a `Pending`. */
  readonly canWait: boolean;
  readonly startup: StartupLog | undefined;
}

/** One build of one binding. */
export class BuildFrame implements FrameFields, TransientCollector {
  readonly depth: number;
  readonly cachedConsumer: BuildFrame | undefined;
  disposalScope: Scope | undefined;
  readonly lateReader: Binding | undefined;
  readonly canWait: boolean;
  startup: StartupLog | undefined;
  isBuilding = true;
  failure: Outcome | undefined = undefined;
  transients: Disposable[] | undefined = undefined;
  /** The values of its needs, once they are resolved. */
  dependencies: unknown[] | undefined = undefined;
  /** What else it has got: the members of groups, and what it has read from a deps object or `lazy`. */
  received: unknown[] | undefined = undefined;
  /** Its result isn't to be cached, as something that it was built from has changed. */
  isDropped = false;
  /** Tells the observers, if there are any, that it has ended. */
  endStep: ((outcome: Outcome) => void) | undefined = undefined;

  // While it is async and in flight.
  pending: Pending | undefined = undefined;
  /** On workerd, what those who join it wait for (resolution/join.ts). */
  settled: Promise<unknown> | undefined = undefined;
  /** Those who wait for it besides `parent`. */
  waiters: Frame[] | undefined = undefined;
  /** Its index in the root's `asyncBuilds`. */
  position = -1;

  constructor(
    /** As it was when the build began: see `currentBinding`. */
    readonly binding: Binding,
    readonly scope: Scope,
    /** Cleared when the build ends, or a singleton's deps object would keep the first request alive. */
    public parent: Frame | undefined,
    /** The root's revision when it began. */
    readonly beganAt = scope.root.revision,
  ) {
    const caller = parent as Frame;
    const isCached = binding.lifetime !== 'transient';
    this.depth = caller.depth + 1;
    this.cachedConsumer = isCached ? this : caller.cachedConsumer;
    this.disposalScope = isCached ? scope : caller.disposalScope;
    this.lateReader = isCached ? undefined : caller.lateReader;
    this.canWait = caller.canWait;
    this.startup = caller.startup;
  }

  get collector(): TransientCollector {
    return this;
  }

  get isInPath(): boolean {
    return true;
  }

  /** Lets go of everything that only a running build needs. */
  end(): void {
    this.isBuilding = false;
    this.parent = this.startup = this.transients = this.dependencies = this.received = undefined;
    this.pending = this.settled = this.waiters = this.endStep = undefined;
  }
}

/** One read: a call to `resolve`, or a read through a deps object, `lazy` or a factory. */
export class ReadFrame implements FrameFields {
  depth: number;
  cachedConsumer: BuildFrame | undefined = undefined;
  disposalScope: Scope | undefined = undefined;
  lateReader: Binding | undefined = undefined;
  canWait = false;
  startup: StartupLog | undefined;
  collector: TransientCollector | undefined = undefined;
  /** Whether its binding shows in paths: it does for a late reader that isn't on the path already. */
  isInPath = false;

  constructor(
    /** The consumer: what is read becomes an edge of it. */
    readonly binding: Binding | undefined,
    readonly scope: Scope,
    readonly parent: Frame | undefined,
  ) {
    this.depth = parent ? parent.depth : 0;
    this.startup = parent?.startup;
  }
}

export type Frame = BuildFrame | ReadFrame;

/** The build's binding in the table that its scope has now. */
export function currentBinding({ scope, binding }: BuildFrame): Binding {
  return rebind(scope.table, binding);
}

/** A read that no provider made. */
export function outermostRead(scope: Scope): ReadFrame {
  const frame = new ReadFrame(undefined, scope, undefined);
  if (scope.parent) frame.disposalScope = scope;
  return frame;
}

/** The build of the root singleton that would keep whatever `frame` gets. */
export function capturingBuild({ cachedConsumer }: Frame): BuildFrame | undefined {
  return cachedConsumer?.binding.lifetime === 'singleton' && !cachedConsumer.scope.parent ? cachedConsumer : undefined;
}
