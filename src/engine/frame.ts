// Who is asking, and on whose behalf: what paths, cycles, captives and the ownership of transients are read from.
import type { Key } from '../keys.js';
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import type { Pending } from './pending.js';
import type { Plan } from './plan.js';
import type { Scope } from './scope.js';

export const MAX_DEPTH = 256;

/** What one `start()` has set going. */
export interface Startup {
  readonly builds: Frame[];
  /** Where each error was first seen. */
  readonly failures: Map<unknown, Key[]>;
}

/** One build, or one visit: a call to `resolve`, or a read through a deps object, `lazy` or a factory. */
export class Frame {
  readonly depth: number;
  /** The build of the nearest singleton or scoped service, which the transients below it are for. */
  owner: Frame | undefined;
  /** The scope that releases those transients; none if they are the caller's. */
  keeper: Scope | undefined;
  /** The transient that asked for them after it was built, and so is released before them. */
  lateReader: Node | undefined;
  /** Whether the asker can take a `Pending`. */
  waits: boolean;
  /** Whether it shows in paths: a build does, and a visit for a holder that isn't on the path already. */
  named: boolean;
  startup: Startup | undefined;
  pending: Pending | undefined = undefined;
  /** Where it is in its family's `inFlight`. */
  place = 0;
  failed = false;
  /** Those who wait for this build besides `parent`. */
  waiters: Frame[] | undefined = undefined;

  constructor(
    /** What is being built; for a visit, what it reads for. */
    readonly node: Node | undefined,
    readonly scope: Scope,
    /** Cleared when a build ends, or a singleton's deps object would keep the first request alive. */
    public parent: Frame | undefined,
    public building: boolean,
  ) {
    this.depth = (parent ? parent.depth : 0) + Number(building);
    this.owner = parent?.owner;
    this.keeper = parent?.keeper;
    this.lateReader = parent?.lateReader;
    this.waits = parent !== undefined && parent.waits;
    this.named = building;
    this.startup = parent?.startup;
  }
}

/** What is running now. The warm path makes no frames: its outermost plan leads to the others through `at`. */
export const running = {
  frame: undefined as Frame | undefined,
  warmScope: undefined as Scope | undefined,
  warmPlan: undefined as Plan | undefined,
};

export function beginBuild(node: Node, scope: Scope, asker: Frame): Frame {
  const frame = new Frame(node, scope, asker, true);
  if (node.lifetime !== 'transient') {
    frame.owner = frame;
    frame.keeper = scope;
    frame.lateReader = undefined;
  }
  return frame;
}

export function endBuild(frame: Frame): void {
  frame.building = false;
  frame.parent = frame.waiters = frame.startup = frame.pending = undefined;
}

export function outermost(scope: Scope): Frame {
  const frame = new Frame(undefined, scope, undefined, false);
  if (scope.parent) frame.keeper = scope;
  return frame;
}

/** Makes up frames for what the warm path is building, down to the plan that asks for `link`, or else to the innermost. */
export function warmFrame(link?: Plan): Frame {
  const scope = running.warmScope as Scope;
  let frame = outermost(scope);
  for (let plan = running.warmPlan; plan && plan !== link; plan = plan.links[plan.at]) {
    frame = beginBuild(plan.node, scope, frame);
  }
  return frame;
}

/** The innermost build that is running. */
export function currentFrame(): Frame | undefined {
  return running.frame ?? (running.warmScope && warmFrame());
}

/** The root singleton that would keep whatever `frame` gets. */
export function captorOf({ owner }: Frame): Frame | undefined {
  return owner?.node?.lifetime === 'singleton' && !owner.scope.parent ? owner : undefined;
}

/** The root singleton that opened each such scope, and so may use it. */
const openers = new WeakMap<Scope, Frame | undefined>();

export function noteOpened(builder: Frame, scope: Scope): void {
  openers.set(scope, captorOf(builder));
}

function isOpenedBy(owner: Frame | undefined, scope: Scope): boolean {
  return !!scope.parent && (openers.get(scope) === owner || isOpenedBy(owner, scope.parent));
}

/** The running build that a read from `scope` is an edge of. Unrelated containers can't make each other stale. */
function consumerIn(caller: Frame | undefined, scope: Scope): Node | undefined {
  while (caller && caller.scope.family !== scope.family) caller = caller.parent;
  return caller?.node;
}

/** A call on a container. One made by a running provider counts as that provider's dependency. */
export function enter(scope: Scope, waits: boolean): Frame {
  const caller = currentFrame();
  let frame: Frame;
  if (caller) {
    frame = new Frame(consumerIn(caller, scope), scope, caller, false);
    if (scope.parent) frame.keeper = scope;
    if (isOpenedBy(frame.owner, scope)) frame.owner = undefined;
    // A build that isn't awaited may finish after its consumer.
    if (waits) caller.scope.readsLate = true;
  } else {
    frame = outermost(scope);
  }
  frame.waits = waits;
  return frame;
}

/** A read through something that `holder` was given, under the holder's scope and lifetime whenever it comes. */
export function revisit(holder: Frame): Frame {
  const { scope, owner, building } = holder;
  const node = holder.node && adopt(scope.table, holder.node);
  const resumed = holder.pending ? holder : owner?.pending && owner;
  const caller = currentFrame();
  const consumer = consumerIn(caller, scope);
  // The running provider may have come by the holder outside the container.
  if (node && consumer && node !== consumer && node.table.level <= consumer.table.level) consumer.use(node, node);
  const frame = new Frame(node ?? consumer, scope, caller ?? resumed, false);
  frame.waits = false;
  frame.named = !building && !!node && frame.parent?.node !== holder.node;
  frame.owner = owner;
  // A built singleton would pile up transients for as long as it lives, so those are the caller's.
  frame.keeper = owner?.node?.lifetime === 'singleton' && !owner.building && !building ? undefined : holder.keeper;
  frame.lateReader = building ? holder.lateReader : node;
  return frame;
}

/** Calls the user's code as part of a build. */
export function within<T>(frame: Frame, fn: () => T): T {
  const outer = running.frame;
  running.frame = frame;
  try {
    return fn();
  } finally {
    running.frame = outer;
  }
}
