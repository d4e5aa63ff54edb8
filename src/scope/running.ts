// What is being built right now, so that a provider's own calls on a container count as its dependencies.
// The interpreter has a frame for each build. A plan has none, and gets them here only when something needs them.
import { NONE } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import { BuildFrame, type Frame, outermostRead } from './frame.js';
import type { Scope } from './scope.js';

/** As much of a plan as tells what it is building. */
export interface PlanProgress {
  readonly binding: Binding | undefined;
  readonly dependencies: readonly PlanProgress[];
  /** The index of the dependency that it is getting, or -1 once its provider runs. */
  readonly at: number;
}

/** The frame of a build that a plan began. `at` tells it from another build of the same plan under the same parent. */
interface PlanFrame {
  readonly frame: BuildFrame;
  readonly at: number;
}

const running = {
  frame: undefined as Frame | undefined,
  plan: undefined as PlanProgress | undefined,
  planScope: undefined as Scope | undefined,
  planBeganAt: 0,
  /** Outermost first. */
  planFrames: undefined as PlanFrame[] | undefined,
};

export function isAnythingRunning(): boolean {
  return running.frame !== undefined || running.plan !== undefined;
}

/** Whether the innermost running provider was called by a plan. */
export function isCalledByPlan(): boolean {
  return running.frame === undefined && running.plan !== undefined;
}

export function isOutermostPlan(plan: PlanProgress): boolean {
  return running.plan === plan;
}

export function isPlanRunningIn(scope: Scope): boolean {
  return running.planScope === scope;
}

/** The frame of the innermost running build. */
export function currentFrame(): Frame | undefined {
  return running.frame ?? (running.plan && planFrame());
}

/** Makes `frame` the running one, and gives the one to put back afterwards. */
export function swapRunningFrame(frame: Frame | undefined): Frame | undefined {
  const outer = running.frame;
  running.frame = frame;
  return outer;
}

/** Calls the user's code as part of a build. */
export function runInFrame<T>(frame: Frame, fn: () => T): T {
  const outer = swapRunningFrame(frame);
  try {
    return fn();
  } finally {
    swapRunningFrame(outer);
  }
}

export function beginPlan(plan: PlanProgress, scope: Scope): void {
  running.plan = plan;
  running.planScope = scope;
  running.planBeganAt = scope.refreshedAt;
}

/** Ends a plan that has succeeded. */
export function endPlan(): void {
  if (running.planFrames !== undefined) {
    endPlanFrames(running.planFrames, 0);
    running.planFrames = undefined;
  }
  running.plan = running.planScope = undefined;
}

/** Ends a plan that has thrown. Gives the frames of the builds that this fails, innermost first. */
export function abortPlan(): readonly BuildFrame[] {
  const frames = running.planFrames;
  let depth = 0;
  for (
    let plan = running.plan, at = -1;
    plan && frames?.[depth]?.at === at;
    at = plan.at, plan = plan.dependencies[at]
  ) {
    depth++;
  }
  if (frames) endPlanFrames(frames, depth);
  running.plan = running.planScope = running.planFrames = undefined;
  return frames
    ? frames
        .map(({ frame }) => frame)
        .filter(isStillPlanned)
        .reverse()
    : NONE;
}

/** A plan may hand a build over to the interpreter, which then ends it. */
function isStillPlanned(frame: BuildFrame): boolean {
  return frame.isBuilding && !frame.pending;
}

/** Ends the frames from `depth` inwards, whose builds the plan has completed. */
function endPlanFrames(frames: PlanFrame[], depth: number): void {
  while (frames.length > depth) {
    const { frame } = frames.pop() as PlanFrame;
    if (!isStillPlanned(frame)) continue;
    const collector = frame.parent?.collector;
    // A transient's own transients are its consumer's too.
    if (frame.transients && collector && frame.binding.lifetime === 'transient') {
      collector.transients = [...(collector.transients ?? NONE), ...frame.transients];
    }
    frame.end();
  }
}

/** The frame of the planned build that is getting `dependency`, or else of the innermost one. */
export function planFrame(dependency?: PlanProgress): Frame {
  const scope = running.planScope as Scope;
  const frames = (running.planFrames ??= []);
  let frame: Frame = outermostRead(scope);
  let depth = 0;
  for (let plan = running.plan, at = -1; plan && plan !== dependency; at = plan.at, plan = plan.dependencies[at]) {
    if (frames[depth]?.at !== at) {
      endPlanFrames(frames, depth);
      frames.push({ frame: new BuildFrame(plan.binding as Binding, scope, frame, running.planBeganAt), at });
    }
    frame = frames[depth++].frame;
  }
  endPlanFrames(frames, depth);
  return frame;
}
