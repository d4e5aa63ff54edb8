// Runs plans for `resolve`, with one function for each kind of dependency. At anything unusual, a plan falls back to the
// interpreter, which raises every error.
import type { Key } from '../base/keys.js';
import { pendingOf } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { isOwned, ownDisposer } from '../disposal/ownership.js';
import { isAsyncResult } from '../providers/call.js';
import { clearRegisters } from '../providers/destructuring.js';
import { trackResult } from '../resolution/activate.js';
import { commit, failBuild } from '../resolution/commit.js';
import { resolveLink } from '../resolution/interpreter.js';
import { Disposable, track } from '../scope/disposables.js';
import type { BuildFrame } from '../scope/frame.js';
import { fillSlot, hasBuildInFlight, isSlotFilled, readSlot } from '../scope/instances.js';
import { abortPlan, beginPlan, endPlan, isOutermostPlan, planFrame, runInFrame } from '../scope/running.js';
import type { Scope } from '../scope/scope.js';
import { findValue } from '../scope/values.js';
import { providerOf } from './call.js';
import type { Plan, PlanFunction } from './plan.js';

export function runPlan(plan: Plan, scope: Scope): unknown {
  beginPlan(plan, scope);
  let instance: unknown;
  try {
    instance = plan.get(plan, scope);
  } catch (error) {
    failPlan(error);
  }
  clearRegisters();
  endPlan();
  return instance;
}

function failPlan(error: unknown): never {
  clearRegisters();
  for (const build of abortPlan()) failBuild(build, error);
  throw error;
}

/** Has the interpreter resolve what a plan stands for. */
export function fallBack(plan: Plan): unknown {
  const caller = planFrame(plan);
  // Within the caller's frame, or user code that calls the container would count `plan` as under way.
  const result = runInFrame(caller, () => resolveLink(plan.link, caller));
  // Now that the interpreter has built it, it can have a real plan.
  const binding = plan.binding as Binding;
  if (plan.isProvisional && binding.builtAt === binding.table.version) binding.table.discardPlans();
  return result;
}

function isAsync(plan: Plan, result: unknown): result is Promise<unknown> {
  if (plan.isClass === true || (plan.binding as Binding).registration.kind !== 'service') return false;
  return isAsyncResult(providerOf(plan).info, result);
}

/** Has the interpreter end a build whose provider the plan has called. */
function handOver(plan: Plan, result: unknown): unknown {
  const build = planFrame() as BuildFrame;
  return commit(build, trackResult(build, isAsync(plan, result) ? pendingOf(result) : result));
}

/** Tracks a scoped instance, if that is simple. Otherwise it does nothing, and gives `false`. */
function tryToTrack(plan: Plan, scope: Scope, instance: unknown): boolean {
  const binding = plan.binding as Binding;
  const { dispose } = binding.registration.options;
  const disposer = dispose || ownDisposer(binding, instance);
  if (disposer === undefined) return true;
  if (dispose === false || (dispose === undefined && isOwned(instance as object, scope))) return false;
  track(scope, new Disposable(binding, instance, disposer));
  return true;
}

/** Has a transient that the plan has built tracked, if it needs that. */
export function keepTransient(plan: Plan, scope: Scope, instance: unknown): unknown {
  // One that the root was asked for is the caller's, and has no consumer that could still fail.
  const isCallers = scope.parent === undefined && isOutermostPlan(plan);
  const binding = plan.binding as Binding;
  const needsTracking = !isCallers && (binding.registration.options.dispose || ownDisposer(binding, instance));
  return needsTracking || isAsync(plan, instance) ? handOver(plan, instance) : instance;
}

export function getTransient(plan: Plan, scope: Scope): unknown {
  return keepTransient(plan, scope, (plan.callProvider as PlanFunction)(plan, scope));
}

/** Whether the plan of a scoped service that isn't cached may build it. */
export function mayBuildScoped(plan: Plan, scope: Scope): boolean {
  return plan.canBuild === true && scope.parent !== undefined && !hasBuildInFlight(scope, plan.slot);
}

/** Tracks and caches a scoped instance that the plan has built. */
export function keepScoped(plan: Plan, scope: Scope, instance: unknown): unknown {
  if (plan.needsNoTracking !== true) {
    // A plan is discarded if a provider changes the container.
    const isSimple = plan.canBuild && !isAsync(plan, instance) && tryToTrack(plan, scope, instance);
    if (!isSimple) return handOver(plan, instance);
  }
  fillSlot(scope, plan.slot, instance);
  return instance;
}

export function getScoped(plan: Plan, scope: Scope): unknown {
  if (isSlotFilled(scope, plan.slot)) return readSlot(scope, plan.slot);
  if (!mayBuildScoped(plan, scope)) return fallBack(plan);
  return keepScoped(plan, scope, (plan.callProvider as PlanFunction)(plan, scope));
}

/** The `get` of a plan that stands for the scope value `key`. */
export function getScopeValue(key: Key): PlanFunction {
  return (plan, scope) => {
    const entry = findValue(scope, key);
    return entry !== undefined ? entry.value : fallBack(plan);
  };
}

export function getSingleton(plan: Plan): unknown {
  const binding = plan.binding as Binding;
  if (!binding.isCached) return fallBack(plan);
  plan.isReady = true;
  return (plan.value = binding.instance);
}
