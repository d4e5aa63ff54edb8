// What `mortise-di/compile` and the engine know of each other. The add-on imports only these types, so that it carries
// no second engine, and the engine never imports the add-on.
import { isSlotFilled, readSlot } from '../scope/instances.js';
import type { Plan } from './plan.js';
import { keepScoped, keepTransient, mayBuildScoped } from './run.js';

/** The steps of a plan that generated code doesn't write out. compile/generate.ts names them in the same order. */
export const RUNTIME = [isSlotFilled, readSlot, mayBuildScoped, keepScoped, keepTransient] as const;

export type Runtime = typeof RUNTIME;

/** Called with each new plan that builds its service. It may replace the plan's `get`, then or later. */
export type PlanCompiler = (plan: Plan, runtime: Runtime) => void;
