// The ways in: `resolve`, `resolveAsync` and `invoke`.
import { checkFunction } from '../checks.js';
import { checkDependency } from '../dependency.js';
import { className, type Key } from '../keys.js';
import { clock } from '../link/table.js';
import { call } from '../providers/reading.js';
import { providerStep } from '../providers/step.js';
import { obtain } from './build.js';
import { argumentsForCaller } from './deferred.js';
import { exportedDeps } from './deps.js';
import { evaluate } from './evaluate.js';
import { enter, outermost, running } from './frame.js';
import { promiseOf } from './pending.js';
import type { Plan } from './plan.js';
import { RELEASING, type Scope } from './scope.js';
import { sync, usable } from './sync.js';
import { resolveWarm } from './warm.js';

export function resolve(scope: Scope, dependency: unknown): unknown {
  if (scope.syncedAt !== clock.now) sync(scope);
  if (scope.state < RELEASING && running.frame === undefined && running.warmScope === undefined) {
    const node = scope.table.find(dependency as Key);
    if (node !== undefined) {
      if (node.built === true) return node.value;
      return node.plan === undefined ? obtain(node, outermost(scope)) : resolveWarm(node.plan as Plan, scope);
    }
  }
  return evaluate(checkDependency(dependency), enter(usable(scope), false));
}

export function resolveAsync(scope: Scope, dependency: unknown): Promise<unknown> {
  try {
    return promiseOf(evaluate(checkDependency(dependency), enter(usable(scope), true)));
  } catch (error) {
    return Promise.reject(error);
  }
}

export function invoke(scope: Scope, target: unknown, inject: unknown): unknown {
  const fn = checkFunction(target, 'What is invoked');
  const step = providerStep(fn, inject, className(fn) || 'anonymous');
  return call(step.reading, argumentsForCaller(step, enter(usable(scope, RELEASING), false)));
}

export function exportDeps(scope: Scope): object {
  return exportedDeps(usable(scope));
}
