// The dependencies that resolve something later: `lazy`, `ambient` and factories.
import type { Callable } from '../checks.js';
import { type Dependency, isOptional, keyOf } from '../dependency.js';
import { call } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import type { Recipe } from '../registry/recipe.js';
import { evaluate, evaluateAll } from './evaluate.js';
import { noActiveScope } from './faults.js';
import { currentFrame, type Frame, revisit } from './frame.js';
import { pathOf } from './paths.js';
import { argumentsOf } from './produce.js';
import { resolve } from './resolve.js';
import { DISPOSED, RELEASING, Scope } from './scope.js';
import { sync, usable } from './sync.js';

export function readFor(holder: Frame, need: Dependency): unknown {
  usable(holder.scope);
  return evaluate(need, revisit(holder));
}

export function lazyGetter(need: Dependency, holder: Frame): () => unknown {
  holder.scope.readsLate = true;
  return () => readFor(holder, need);
}

export function ambientGetter(need: Dependency, { family }: Scope): () => unknown {
  return () => {
    const active = family.context?.getStore();
    // Forks share a context, and one must not see the other's scopes.
    if (active instanceof Scope && active.family === family) {
      sync(active);
      // A timer may outlive the request that set it.
      if (active.state !== DISPOSED || !isOptional(need)) return resolve(active, need);
    }
    if (isOptional(need)) return undefined;
    const key = keyOf(need) ?? 'dependency';
    throw noActiveScope(key, pathOf(currentFrame(), key));
  };
}

/** The arguments for a function whose result, and the transients in it, are the caller's. */
export function argumentsForCaller(step: Step, visit: Frame): unknown[] {
  visit.keeper = undefined;
  return argumentsOf(step, evaluateAll(step.needs, visit) as unknown[], visit);
}

export function factoryOf({ provider, value }: Recipe, holder: Frame): { create: Callable } {
  holder.scope.readsLate = true;
  return {
    create(...args) {
      usable(holder.scope, RELEASING);
      if (!provider) return Reflect.construct(value as Callable, args);
      const [deps] = argumentsForCaller(provider, revisit(holder));
      return call(provider.reading, [deps, ...args]);
    },
  };
}
