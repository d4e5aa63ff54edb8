// Writes a plan, and the plans below it, as one expression. It takes the steps that plans/run.ts and plans/call.ts take.
// Each provider then has a call site of its own, which is what makes it faster: V8 inlines the constructors.
import type { Plan } from '../plans/plan.js';

/** V8 optimises a very large function late or never. The plans beyond this get functions of their own. */
const MOST_BUILDS = 48;

/** In an object literal, `__proto__: x` would set the prototype. */
const isPlainIdentifier = (name: unknown): boolean =>
  typeof name === 'string' && /^[A-Za-z_$][\w$]*$/.test(name) && name !== '__proto__';

/** A provider that is written with `function` needs a `this`, which only the engine knows how to give. */
export function canInline({ canBuild, binding }: Plan): boolean {
  return canBuild && binding?.registration.provider?.info.style !== 'this';
}

export class SourceWriter {
  /** What the source calls `c0`, `c1` and so on. Everything of the user's reaches it this way, and not as text. */
  readonly constants: unknown[] = [];
  private readonly variables: string[] = [];
  private readonly inlinedScoped = new Set<Plan>();
  private builds = 0;

  /** The source of a function that can stand as the plan's `get`. `fallBack` names the plan's own. */
  writeFunction(plan: Plan, fallBack: unknown): string {
    const body = this.get(plan, `${this.constant(fallBack)}(plan, scope)`);
    const constants = this.constants.map((_, i) => `const c${i} = constants[${i}];`).join(' ');
    const variables = this.variables.map((name) => `let ${name};`).join(' ');
    return `${constants} return function generated(plan, scope) { ${variables} return ${body}; };`;
  }

  private constant(value: unknown): string {
    const known = this.constants.indexOf(value);
    return `c${known >= 0 ? known : this.constants.push(value) - 1}`;
  }

  /** Gets a service. `otherwise` is the source that leaves that to the engine. */
  private get(plan: Plan, otherwise: string): string {
    const self = this.constant(plan);
    if (plan.slot >= 0) this.inlinedScoped.add(plan);
    const built = this.build(plan);
    if (plan.slot < 0) return plan.needsNoTracking ? built : `keepTransient(${self}, scope, ${built})`;
    const uncached = `mayBuildScoped(${self}, scope) ? keepScoped(${self}, scope, ${built}) : ${otherwise}`;
    return `(isSlotFilled(scope, ${plan.slot}) ? readSlot(scope, ${plan.slot}) : ${uncached})`;
  }

  /** Any provider may change the container, which discards plans, so each is checked when its turn comes. */
  private dependency(consumer: Plan, at: number): string {
    const plan = consumer.dependencies[at];
    const self = this.constant(plan);
    const begin = `${this.constant(consumer)}.at = ${at}`;
    const byPlan = `${self}.get(${self}, scope)`;
    if (this.inlinedScoped.has(plan)) {
      const isCached = `${self}.canBuild === true && isSlotFilled(scope, ${plan.slot})`;
      return `(${isCached} ? readSlot(scope, ${plan.slot}) : (${begin}, ${byPlan}))`;
    }
    if (!canInline(plan) || this.builds >= MOST_BUILDS)
      return `(${self}.isReady === true ? ${self}.value : (${begin}, ${byPlan}))`;
    return `(${begin}, ${self}.canBuild === true ? ${this.get(plan, byPlan)} : ${byPlan})`;
  }

  /** Gets the dependencies in order, then calls the provider. */
  private build(plan: Plan): string {
    this.builds++;
    const names = plan.dependencies.map(() => `v${this.variables.push(`v${this.variables.length}`) - 1}`);
    const steps = names.map((name, at) => `${name} = ${this.dependency(plan, at)}`);
    if (steps.length > 0) steps.push(`${this.constant(plan)}.at = -1`);
    const args = plan.deps === undefined ? names.join(', ') : this.depsObject(plan, names);
    return `(${[...steps, `${plan.isClass ? 'new ' : ''}${this.constant(plan.fn)}(${args})`].join(', ')})`;
  }

  private depsObject({ binding }: Plan, values: readonly string[]): string {
    const names = binding?.registration.provider?.names ?? [];
    const keyOf = (name: unknown): string => (isPlainIdentifier(name) ? String(name) : `[${this.constant(name)}]`);
    return `{ ${names.map((name, i) => `${keyOf(name)}: ${values[i]}`).join(', ')} }`;
  }
}
