// Turns a binding and its links into a plan. Plans form no cycle, so running one needn't look for any.
import type { Binding } from '../bindings/binding.js';
import { linksOf, type Link } from '../bindings/link.js';
import type { BindingTable } from '../bindings/table.js';
import { destructurable } from '../providers/destructuring.js';
import { isPlainScopeValue } from '../registry/registration.js';
import { isKnownAsync } from '../resolution/guards.js';
import { MAX_DEPTH } from '../scope/frame.js';
import type { Scope } from '../scope/scope.js';
import { callerFor, providerOf } from './call.js';
import { RUNTIME, type PlanCompiler } from './compiler.js';
import { Plan, type Provider } from './plan.js';
import { fallBack, getScoped, getScopeValue, getSingleton, getTransient } from './run.js';
import { planSettings } from './settings.js';

interface Planning {
  /** The bindings whose plans are being made round the present one. */
  readonly consumers: Set<Binding>;
  readonly compiler: PlanCompiler | undefined;
}

/** A service that is built only once isn't worth a plan, so one is made when it is asked for again. */
export function isWorthPlanning(binding: Binding): boolean {
  if (binding.lifetime === 'singleton') return false;
  if (planSettings.mode !== 'auto') return planSettings.mode === 'always';
  return binding.builtAt === binding.table.version || isPlainScopeValue(binding.registration);
}

/** Whether building it takes no more than calling its provider with its dependencies. */
function isSimple({ registration, table }: Binding): boolean {
  const { kind, provider, init, decorators, options } = registration;
  if (init || decorators.length || options.schema || options.abort || isKnownAsync(registration)) return false;
  if (kind !== 'service') return kind === 'alias';
  return provider?.takes !== 'whole' && table.interceptors().length + table.observers().length === 0;
}

function planLink(link: Link, table: BindingTable, planning: Planning): Plan {
  const { consumers } = planning;
  const target = link.kind === 'optional' && !link.scopeValueKey ? link.target : link;
  if (target?.kind === 'binding' && !consumers.has(target) && consumers.size < MAX_DEPTH)
    return planOf(target, planning);
  const plan = new Plan(link, fallBack);
  table.addPlan(plan);
  if (target === undefined || link.kind === 'literal') {
    plan.isReady = true;
    plan.value = link.kind === 'literal' ? link.value : undefined;
  } else if (link.kind === 'optional' && link.target && isPlainScopeValue(link.target.registration)) {
    plan.get = getScopeValue(link.target.key);
  }
  return plan;
}

/** Lets a plan build its service itself. */
function planBuild(plan: Plan, binding: Binding, planning: Planning): void {
  const { consumers, compiler } = planning;
  const { table, registration } = binding;
  const links = linksOf(binding);
  binding.addLinkEdges(links);
  consumers.add(binding);
  const dependencies = links.map((link) => planLink(link, table, planning));
  consumers.delete(binding);
  plan.height = 1 + dependencies.reduce((most, dependency) => Math.max(most, dependency.height), 0);
  if (plan.height > MAX_DEPTH) return;
  const provider = providerOf(plan);
  const { info, takes } = provider;
  plan.canBuild = true;
  plan.dependencies = dependencies;
  plan.fn = info.fn as Provider;
  plan.isClass = info.style === 'new';
  plan.deps = takes === 'pattern' ? destructurable(provider) : undefined;
  plan.needsNoTracking =
    registration.kind === 'alias' || (binding.classDisposer === null && !registration.options.dispose);
  plan.callProvider = callerFor(plan);
  if (binding.lifetime === 'transient') plan.get = plan.needsNoTracking ? plan.callProvider : getTransient;
  compiler?.(plan, RUNTIME);
}

function planOf(binding: Binding, planning: Planning): Plan {
  if (binding.plan) return binding.plan as Plan;
  const { registration, lifetime, table } = binding;
  const plan = (binding.plan = new Plan(binding, fallBack));
  table.addPlan(plan);
  if (lifetime === 'singleton') {
    plan.get = getSingleton;
  } else if (isPlainScopeValue(registration)) {
    plan.get = getScopeValue(binding.key);
  } else {
    if (lifetime === 'scoped') {
      plan.slot = table.slotOf(binding);
      plan.get = getScoped;
    }
    if (!isSimple(binding)) return plan;
    if (isWorthPlanning(binding)) planBuild(plan, binding, planning);
    else plan.isProvisional = true;
  }
  return plan;
}

/** Makes the plan of a binding that `scope` is resolving, and those of its dependencies. */
export function createPlan(binding: Binding, { root }: Scope): Plan {
  const compiler = (planSettings.compiler ?? root.compiler) as PlanCompiler | undefined;
  return planOf(binding, { consumers: new Set(), compiler });
}
