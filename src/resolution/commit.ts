// The end of a build: its result is cached, or it is left in flight, or it fails and leaves nothing behind.
import { failedWith } from '../base/outcome.js';
import { after, isPending, type Pending, whenSettled } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { notReady } from '../scope/errors.js';
import { type BuildFrame, currentBinding } from '../scope/frame.js';
import { cacheInstance, shareBuild, unshareBuild } from '../scope/instances.js';
import { pathOf } from '../scope/paths.js';
import { hasMissedValue, refresh } from '../scope/refresh.js';
import { beginWork, endWork } from '../scope/work.js';

/** Caches a finished build, or leaves one that is in flight where others can join it. */
export function commit(build: BuildFrame, result: unknown): unknown {
  if (!isPending(result)) return succeed(result, build);
  // It has failed, and only its caller waits while its instance is disposed.
  if (!build.isBuilding) return result;
  beginAsyncBuild(build, after(result, succeed, fail, build) as Pending);
  if (build.canWait) return build.pending;
  // It was started before anyone knew that it is async. No caller will get it, so the container must dispose it.
  build.disposalScope ??= build.scope;
  throw notReady(build.binding.key, pathOf(build));
}

/** From now on disposal waits for the build, and `release` spares what it uses. */
function beginAsyncBuild(build: BuildFrame, pending: Pending): void {
  const { scope, binding } = build;
  build.pending = pending;
  // Made now, by the request that began the build. On workerd, a request that waits for a promise of its own, which
  // another request is to resolve, is cancelled as hung.
  if (binding.lifetime !== 'transient') build.settled = whenSettled(pending);
  refresh(scope);
  build.isDropped = hasMissedValue(build);
  shareBuild(build, currentBinding(build));
  binding.liveInstances++;
  scope.root.asyncBuilds.add(build);
  beginWork(scope);
}

/** Ends a build, and gives its binding as it is now. */
function endBuild(build: BuildFrame): Binding {
  const { scope } = build;
  refresh(scope);
  const binding = currentBinding(build);
  if (build.position >= 0) {
    unshareBuild(build, binding);
    build.binding.liveInstances--;
    scope.root.asyncBuilds.remove(build);
    endWork(scope);
  }
  build.end();
  return binding;
}

function succeed(instance: unknown, build: BuildFrame): unknown {
  const binding = endBuild(build);
  if (binding.isInvalid || build.isDropped || hasMissedValue(build)) return instance;
  cacheInstance(build.scope, binding, instance);
  binding.builtAt = binding.linkedAt;
  return instance;
}

/** Ends a build that has failed, so that the next to ask builds anew. */
export function failBuild(build: BuildFrame, error: unknown): void {
  build.failure = failedWith(error);
  const failures = build.startup?.failures;
  if (failures && !failures.has(error)) failures.set(error, pathOf(build));
  endBuild(build);
}

export function fail(error: unknown, build: BuildFrame): never {
  failBuild(build, error);
  throw error;
}
