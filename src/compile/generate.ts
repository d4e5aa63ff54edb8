// Counts a plan's builds, and replaces its `get` with generated code once they are many.
import type { PlanCompiler, Runtime } from '../plans/compiler.js';
import type { Plan, PlanFunction } from '../plans/plan.js';
import { canInline, SourceWriter } from './source.js';

const RUNTIME_NAMES = 'isSlotFilled, readSlot, mayBuildScoped, keepScoped, keepTransient';

/** The host has refused once. Each further attempt could be reported as a violation of its policy. */
let isForbidden = false;
let generatedCount = 0;

function generate(plan: Plan, original: PlanFunction, runtime: Runtime): PlanFunction {
  if (isForbidden) return original;
  const writer = new SourceWriter();
  const code = writer.writeFunction(plan, original);
  // V8 shares what it learns between functions of the same text, and two services would slow each other down.
  const source = `'use strict'; /* ${++generatedCount} */ const [${RUNTIME_NAMES}] = runtime; ${code}`;
  try {
    return new Function('constants', 'runtime', source)(writer.constants, runtime) as PlanFunction;
  } catch (error) {
    // That one would be a fault in the source. Hosts differ in what they throw to refuse.
    if (error instanceof SyntaxError) throw error;
    isForbidden = true;
    return original;
  }
}

export function createCompiler(buildsBeforeGenerating: number): PlanCompiler {
  return (plan, runtime) => {
    if (isForbidden || !canInline(plan)) return;
    const original = plan.get;
    let builds = 0;
    plan.get = (_, scope) => {
      if (builds++ < buildsBeforeGenerating) return original(plan, scope);
      plan.get = generate(plan, original, runtime);
      return plan.get(plan, scope);
    };
  };
}
