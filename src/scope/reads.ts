// Makes the frame for each kind of read, which decides whose dependency the result is and who disposes its transients.
import { closest } from '../base/ancestors.js';
import type { Binding } from '../bindings/binding.js';
import { rebind } from '../bindings/rebind.js';
import { BuildFrame, type Frame, outermostRead, ReadFrame } from './frame.js';
import { currentFrame } from './running.js';
import { extrasOf, type Scope } from './scope.js';

/** The running build that a read from `scope` is an edge of. Unrelated containers can't make each other stale. */
function consumerIn(caller: Frame | undefined, scope: Scope): Binding | undefined {
  while (caller && caller.scope.root !== scope.root) caller = caller.parent;
  return caller?.binding;
}

/** A call on a container. One made by a running provider counts as that provider's dependency. */
export function beginRead(scope: Scope, canWait: boolean): ReadFrame {
  const caller = currentFrame();
  const frame = caller ? readByProvider(scope, caller) : outermostRead(scope);
  frame.canWait = canWait;
  // A build that isn't awaited may finish after its consumer.
  if (caller && canWait) extrasOf(caller.scope).readsLate = true;
  return frame;
}

function isBuiltSingleton(binding: Binding | undefined): boolean {
  return binding !== undefined && binding.isCached && binding.registration.kind === 'service';
}

/**
 * Whether a call on a root, made while `caller` runs, may come from a method of one of the root's singletons. The root
 * can't see who calls it, so this asks whether a singleton holds the root, or the running provider holds a singleton.
 */
function mayComeFromSingleton({ root, table }: Scope, caller: Frame): boolean {
  if (root.isHeldBySingleton) return true;
  if (caller.scope.root !== root) return table.own.some(isBuiltSingleton);
  let holdsSingleton = false;
  caller.binding?.forEachEdge(table, (target) => (holdsSingleton ||= isBuiltSingleton(target)));
  return holdsSingleton;
}

function readByProvider(scope: Scope, caller: Frame): ReadFrame {
  const frame = new ReadFrame(consumerIn(caller, scope), scope, caller);
  const { cachedConsumer } = caller;
  const isOwnScope = cachedConsumer && closest(scope, (each) => each.extras?.openedBy === cachedConsumer);
  if (!isOwnScope) frame.cachedConsumer = cachedConsumer;
  frame.lateReader = caller.lateReader;
  if (scope.parent) frame.disposalScope = scope;
  // A singleton may keep what it resolves. Then the running provider's scope must not dispose that, nor must its failure.
  if (caller.scope === scope || (!scope.parent && !mayComeFromSingleton(scope, caller))) {
    frame.disposalScope ??= caller.disposalScope;
    frame.collector = caller.collector;
  }
  return frame;
}

/** A read through a deps object, `lazy` or factory that `holder` was given: under its scope and lifetime, whenever it comes. */
export function beginLateRead(holder: Frame): ReadFrame {
  const caller = currentFrame();
  const { scope, cachedConsumer } = holder;
  const build = holder instanceof BuildFrame && holder.isBuilding ? holder : undefined;
  const binding = holder.binding && rebind(scope.table, holder.binding);
  const consumer = consumerIn(caller, scope);
  // The running provider may have come by the holder outside the container.
  if (binding) consumer?.addKeylessEdge(binding);
  // After an `await`, nothing is running, but the build that waits for this read is still in flight.
  const resumed = build?.pending ? build : cachedConsumer?.pending && cachedConsumer;
  const frame = new ReadFrame(binding ?? consumer, scope, caller ?? resumed);
  frame.isInPath = !build && !!binding && frame.parent?.binding !== holder.binding;
  frame.cachedConsumer = cachedConsumer;
  frame.collector = [holder.collector, cachedConsumer].find((collector) => collector?.isBuilding && !collector.failure);
  // A built singleton would pile up transients for as long as it lives, so those are the caller's.
  const isForBuiltSingleton = cachedConsumer?.binding.lifetime === 'singleton' && !cachedConsumer.isBuilding && !build;
  frame.disposalScope = isForBuiltSingleton ? undefined : holder.disposalScope;
  frame.lateReader = build ? holder.lateReader : binding;
  return frame;
}

/**
 * The frame for user code that runs during a build and isn't part of the service: a schema, an observer or a disposer.
 * What it resolves is nobody's dependency, but endless recursion through it is caught. With `isInside`, so is a cycle.
 */
export function beginSideCall(build: Frame, isInside: boolean): ReadFrame {
  const frame = new ReadFrame(undefined, build.scope, isInside ? build : undefined);
  frame.depth = build.depth;
  return frame;
}
