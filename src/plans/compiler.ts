// What `mortise-di/compile` and the engine know of each other. The add-on imports only these types, so that it carries
// no second engine, and the engine never imports the add-on.
import { isSlotFilled, readSlot } from '../scope/instances.js';
import type { Plan } from './plan.js';
import { keepScoped, keepTransient, mayBuildScoped } from './run.js';

/** The steps of a plan that generated code doesn't write out. */
export const RUNTIME = { isSlotFilled, readSlot, mayBuildScoped, keepScoped, keepTransient };

export type Runtime = typeof RUNTIME;

/** Called with each new plan that builds synchronously. It may replace the plan's `get`, then or later. */
export type PlanCompiler = (plan: Plan, runtime: Runtime) => void;
