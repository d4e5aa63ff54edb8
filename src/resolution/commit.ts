// The end of a build: its result is cached, or it is left in flight, or it fails and leaves nothing behind.
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import { after, isPending, type Pending } from '../base/pending.js';
import { notReady } from '../scope/errors.js';
import { type BuildFrame, currentBinding } from '../scope/frame.js';
import { cacheInstance, shareBuild, unshareBuild } from '../scope/instances.js';
import { lateReaderOf, pathOf } from '../scope/paths.js';
import { hasMissedValue, refresh } from '../scope/refresh.js';
import { beginWork, endWork } from '../scope/work.js';
import { prepareForJoining } from './join.js';
import { disposeUnused, takeTransients } from './unused.js';

/** Caches a finished build, or leaves one that is in flight where others can join it. */
export function commit(build: BuildFrame, result: unknown): unknown {
  if (!isPending(result)) return succeed(result, build);
  // It has failed, and only its caller waits while its instance is disposed.
  if (!build.isBuilding) return result;
  beginAsyncBuild(build, after(result, succeed, fail, build) as Pending);
  if (build.canWait) return build.pending;
  // It was started before anyone knew that it is async. No caller will get it, so the container must dispose it.
  build.disposalScope ??= build.scope;
  throw notReady(build.binding.key, pathOf(build), lateReaderOf(build));
}

/** From now on disposal waits for the build, and `release` spares what it uses. */
function beginAsyncBuild(build: BuildFrame, pending: Pending): void {
  const { scope, binding } = build;
  build.pending = pending;
  prepareForJoining(build);
  refresh(scope);
  build.isDropped = hasMissedValue(build);
  shareBuild(build, currentBinding(build));
  binding.liveInstances++;
  scope.root.asyncBuilds.addTask(build);
  beginWork(scope);
}

/** Lets go of a build in flight: nobody can join it, and nothing waits for it. */
function endAsyncBuild(build: BuildFrame): void {
  const { scope } = build;
  refresh(scope);
  unshareBuild(build, currentBinding(build));
  build.binding.liveInstances--;
  scope.root.asyncBuilds.removeTask(build);
  endWork(scope);
}

function succeed(instance: unknown, build: BuildFrame): unknown {
  const { scope, endStep } = build;
  if (build.position >= 0) endAsyncBuild(build);
  build.end();
  refresh(scope);
  const binding = currentBinding(build);
  if (!binding.isInvalid && !build.isDropped && !hasMissedValue(build)) {
    cacheInstance(scope, binding, instance);
    binding.builtAt = binding.linkedAt;
  }
  endStep?.(SUCCEEDED);
  return instance;
}

/** Marks a build as failed, and disposes the transients that were built only for it. */
function markFailed(build: BuildFrame, error: unknown): void {
  build.failure ??= failedWith(error);
  build.endStep?.(build.failure);
  if (build.transients) void disposeUnused(build, takeTransients(build), build.failure);
  if (build.position >= 0) endAsyncBuild(build);
}

/** Ends a build that has failed, so that the next to ask builds anew. */
export function failBuild(build: BuildFrame, error: unknown): void {
  const errorPaths = build.startup?.errorPaths;
  if (errorPaths && !errorPaths.has(error)) errorPaths.set(error, pathOf(build));
  markFailed(build, error);
  build.end();
}

export function fail(error: unknown, build: BuildFrame): never {
  failBuild(build, error);
  throw error;
}

/** Gives up on a build in flight. Those who wait get `error`, and if it ever gives an instance, that is disposed. */
export function abandonBuild(build: BuildFrame, error: unknown): void {
  build.isDropped = true;
  markFailed(build, error);
  // The start that gave up is over, and must not be told of anything more, nor set timers for it.
  build.startup = undefined;
  build.pending?.settle(true, error);
}
