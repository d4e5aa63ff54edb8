// Runs plans: one function for each kind of dependency. At anything unusual, a plan falls back to the interpreter,
// which raises every error.
import type { Key } from '../base/keys.js';
import { pendingOf } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { isOwned, ownDisposer } from '../disposal/ownership.js';
import { isAsyncResult } from '../providers/call.js';
import { trackResult } from '../resolution/activate.js';
import { commit, failBuild } from '../resolution/commit.js';
import { resolveLink } from '../resolution/interpreter.js';
import { Disposable, track } from '../scope/disposables.js';
import type { BuildFrame } from '../scope/frame.js';
import { buildInFlight, fillSlot, hasScopedInstance, isSlotFilled, readSlot } from '../scope/instances.js';
import { ownerBinding, ownerScope } from '../scope/per.js';
import { abortPlan, beginPlan, endPlan, isOutermostPlan, planFrame, runInFrame } from '../scope/running.js';
import type { Scope } from '../scope/scope.js';
import { findValue } from '../scope/values.js';
import { providerOf } from './call.js';
import { clearRegisters } from './destructuring.js';
import type { Plan, PlanFunction } from './plan.js';

export function runPlan(plan: Plan, scope: Scope): unknown {
  beginPlan(plan, scope);
  let instance: unknown;
  try {
    instance = plan.get(plan, scope);
  } catch (error) {
    clearRegisters();
    for (const build of abortPlan()) failBuild(build, error);
    throw error;
  }
  clearRegisters();
  endPlan();
  return instance;
}

export function fallBack(plan: Plan): unknown {
  const caller = planFrame(plan);
  // Within the caller's frame, or user code that calls the container would count `plan` as under way.
  const instance = runInFrame(caller, () => resolveLink(plan.link, caller));
  // Now that the interpreter has built it, it can have a real plan.
  const { binding } = plan;
  if (plan.isProvisional && binding?.builtAt === binding?.table.version) binding?.table.discardPlans();
  return instance;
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

export function getSingleton(plan: Plan): unknown {
  const binding = plan.binding as Binding;
  if (!binding.isCached) return fallBack(plan);
  plan.isReady = true;
  return (plan.value = binding.instance);
}

export function getTransient(plan: Plan, scope: Scope): unknown {
  const binding = plan.binding as Binding;
  const instance = (plan.call as PlanFunction)(plan, scope);
  // One that the root was asked for is the caller's, and has no consumer that could still fail.
  const isCallers = scope.parent === undefined && isOutermostPlan(plan);
  const needsTracking = !isCallers && (binding.registration.options.dispose || ownDisposer(binding, instance));
  return needsTracking || isAsync(plan, instance) ? handOver(plan, instance) : instance;
}

/** Tracks a scoped instance, if that is simple. Otherwise it does nothing, and gives `false`. */
function tryToTrack(binding: Binding, scope: Scope, instance: unknown): boolean {
  const { dispose } = binding.registration.options;
  const disposer = dispose || ownDisposer(binding, instance);
  if (disposer === undefined) return true;
  if (dispose === false || (dispose === undefined && isOwned(instance as object, scope))) return false;
  track(scope, new Disposable(binding, instance, disposer));
  return true;
}

export function getScoped(plan: Plan, scope: Scope): unknown {
  const binding = plan.binding as Binding;
  const { slot } = binding;
  if (isSlotFilled(scope, slot)) return readSlot(scope, slot);
  if (plan.call === undefined || scope.parent === undefined || buildInFlight(scope, binding)) return fallBack(plan);
  const instance = plan.call(plan, scope);
  if (plan.needsNoTracking !== true) {
    // A plan is discarded if a provider changes the container.
    if (plan.call === undefined || isAsync(plan, instance) || !tryToTrack(binding, scope, instance)) {
      return handOver(plan, instance);
    }
  }
  fillSlot(scope, slot, instance);
  return instance;
}

/** Gets a `per` service from the scope that it belongs to. The interpreter builds it, once for each such scope. */
export function getPer(plan: Plan, scope: Scope): unknown {
  const binding = plan.binding as Binding;
  const owner = scope.parent && ownerScope(scope, binding, plan.scopeValue as Key);
  if (owner === undefined) return fallBack(plan);
  const shared = ownerBinding(owner, binding);
  return hasScopedInstance(owner, shared) ? readSlot(owner, shared.slot) : fallBack(plan);
}

export function getScopeValue(plan: Plan, scope: Scope): unknown {
  const entry = findValue(scope, plan.scopeValue as Key);
  return entry !== undefined ? entry.value : fallBack(plan);
}
