// The warm path: builds again, without frames or look-ups, what `build.ts` has built once and `plan.ts` found simple.
// Anything else, at any point, goes back to `build.ts`.
import { NONE } from '../lists.js';
import { isAsyncResult } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { viewed } from '../providers/view.js';
import { obtain } from './build.js';
import { conclude } from './conclude.js';
import { running, warmFrame, within } from './frame.js';
import { hold, holdingOf, ownDisposer } from './holdings.js';
import { pendingOf } from './pending.js';
import type { Plan, Way } from './plan.js';
import { finish } from './produce.js';
import { findGiven, type Scope } from './scope.js';

/** Runs within the asker's frame, or a schema or disposer that calls the container would count `plan` as under way. */
export function fallBack(plan: Plan): unknown {
  const asker = warmFrame(plan);
  return within(asker, () => obtain(plan.node, asker));
}

function isAsync({ node, isClass }: Plan, service: unknown): service is Promise<unknown> {
  return !isClass && node.recipe.kind === 'service' && isAsyncResult((node.recipe.provider as Step).reading, service);
}

/** Has the general path end a build that this one began. */
function handOver(plan: Plan, service: unknown): unknown {
  const frame = warmFrame();
  return conclude(frame, finish(frame, isAsync(plan, service) ? pendingOf(service) : service, []));
}

export function getTransient(plan: Plan, scope: Scope): unknown {
  const { node } = plan;
  const service = (plan.call as Way)(plan, scope);
  // One that the root was asked for is the caller's.
  const isHeld = scope.parent && (node.recipe.options.dispose !== undefined || ownDisposer(node, service));
  return isHeld || isAsync(plan, service) ? handOver(plan, service) : service;
}

export function getScoped(plan: Plan, scope: Scope): unknown {
  const { node } = plan;
  const { slot } = node;
  const { slots } = scope;
  if (slots[slot] === node) return slots[slot + 1];
  if (slots[slot] !== undefined || plan.call === undefined || scope.parent === undefined) return fallBack(plan);
  const service = plan.call(plan, scope);
  if (plan.inert !== true) {
    // A plan cools if a provider changes the container.
    if (plan.call === undefined || isAsync(plan, service)) return handOver(plan, service);
    const holding = holdingOf(node, scope, service, service);
    if (holding) hold(scope, holding);
  }
  slots[slot] = node;
  slots[slot + 1] = service;
  return service;
}

export function getScopeValue(plan: Plan, scope: Scope): unknown {
  const given = findGiven(scope, plan.node.key);
  return given !== undefined ? given.value : fallBack(plan);
}

export function resolveWarm(plan: Plan, scope: Scope): unknown {
  running.warmScope = scope;
  running.warmPlan = plan;
  try {
    return plan.get(plan, scope);
  } finally {
    running.warmScope = running.warmPlan = viewed.a = viewed.b = viewed.c = undefined;
    viewed.all = NONE;
  }
}
