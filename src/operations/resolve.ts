// The ways in: `resolve`, `resolveAsync`, `export` and `invoke`.
import { checkDependency } from '../base/dependency.js';
import type { Key } from '../base/keys.js';
import { promiseOf } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import type { Plan } from '../plans/plan.js';
import { createPlan, isWorthPlanning } from '../plans/planner.js';
import { runPlan } from '../plans/run.js';
import { injectableToInvoke } from '../providers/injectable.js';
import { createDepsObject } from '../resolution/deps-object.js';
import { callForCaller, resolveBinding, resolveDependency, resolveIn } from '../resolution/interpreter.js';
import { outermostRead } from '../scope/frame.js';
import { beginRead } from '../scope/reads.js';
import { assertUsable, refresh } from '../scope/refresh.js';
import { isAnythingRunning } from '../scope/running.js';
import { DISPOSING, type Scope } from '../scope/scope.js';

export function resolve(scope: Scope, dependency: unknown): unknown {
  refresh(scope);
  // A provider's call may not use a plan: only the interpreter notes its edges.
  const binding =
    scope.state < DISPOSING && !isAnythingRunning() ? scope.table.bindingFor(dependency as Key) : undefined;
  if (binding === undefined) return resolveIn(scope, checkDependency(dependency));
  if (binding.isCached === true) return binding.instance;
  return binding.plan !== undefined ? runPlan(binding.plan as Plan, scope) : resolveWithoutPlan(binding, scope);
}

/** A function of its own, so that `resolve` stays short enough for V8 to inline. */
function resolveWithoutPlan(binding: Binding, scope: Scope): unknown {
  if (isWorthPlanning(binding)) return runPlan(createPlan(binding, scope), scope);
  const read = scope.parent ? outermostRead(scope) : (scope.root.sharedRead ??= outermostRead(scope));
  return resolveBinding(binding, read);
}

export function resolveAsync(scope: Scope, dependency: unknown): Promise<unknown> {
  try {
    return promiseOf(resolveDependency(checkDependency(dependency), beginRead(assertUsable(scope), true)));
  } catch (error) {
    return Promise.reject(error);
  }
}

export function exportDeps(scope: Scope): object {
  return createDepsObject(assertUsable(scope), undefined, (name) => resolve(scope, name));
}

export function invoke(scope: Scope, target: unknown, inject: unknown): unknown {
  const injectable = injectableToInvoke(target, inject);
  return callForCaller(injectable, beginRead(assertUsable(scope, DISPOSING), false));
}
