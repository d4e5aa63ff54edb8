// Turns a binding and its links into a plan. Plans form no cycle, so running one needn't look for any.
import type { Key } from '../base/keys.js';
import type { Binding } from '../bindings/binding.js';
import { type Link, linksOf } from '../bindings/link.js';
import { declaredScopeValue } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { isPlainScopeValue } from '../registry/registration.js';
import { isKnownAsync } from '../resolution/guards.js';
import { MAX_DEPTH } from '../scope/frame.js';
import type { Scope } from '../scope/scope.js';
import { callerFor, providerOf } from './call.js';
import { type PlanCompiler, RUNTIME } from './compiler.js';
import { destructurable } from '../providers/destructuring.js';
import { Plan, type Provider } from './plan.js';
import {
  FALLBACK,
  getScoped,
  getScopeValue,
  getTransient,
  peekOrFallBack,
  peekPer,
  peekScoped,
  peekScopeValue,
  peekSingleton,
} from './run.js';
import { planSettings } from './settings.js';

interface Planning {
  /** The bindings whose plans are being made round the present one. */
  readonly consumers: Set<Binding>;
  readonly compiler: PlanCompiler | undefined;
}

/** A service that is built only once isn't worth a plan, so one is made when it is asked for again. */
export function isWorthPlanning(binding: Binding): boolean {
  if (binding.lifetime === 'singleton' || planSettings.mode === 'never') return false;
  return (
    binding.builtAt === binding.table.version || isPlainScopeValue(binding.registration) || planSettings.mode !== 'auto'
  );
}

/** Whether building it takes no more than calling its provider with its dependencies. */
export function isSimple({ registration, table }: Binding): boolean {
  const { kind, provider, init, decorators, options } = registration;
  if (init || decorators.length || options.schema || options.abort) return false;
  if (kind !== 'service') return kind === 'alias';
  return provider?.takes !== 'whole' && table.interceptors().length + table.observers().length === 0;
}

function planScopeValue(plan: Plan, key: Key): void {
  plan.scopeValue = key;
  plan.get = getScopeValue;
  plan.peek = peekScopeValue;
}

function planLink(link: Link, table: BindingTable, planning: Planning): Plan {
  const { consumers } = planning;
  const target = link.kind === 'optional' && !link.scopeValue ? link.target : link;
  if (target?.kind === 'binding' && !consumers.has(target) && consumers.size < MAX_DEPTH)
    return planOf(target, planning);
  const plan = new Plan(link, FALLBACK);
  table.addPlan(plan);
  if (target === undefined || link.kind === 'literal') {
    plan.isReady = true;
    plan.value = link.kind === 'literal' ? link.value : undefined;
  } else if (link.kind === 'optional' && link.target && isPlainScopeValue(link.target.registration)) {
    planScopeValue(plan, link.target.key);
  }
  return plan;
}

/** Lets a plan build its service itself. */
function planBuild(plan: Plan, binding: Binding, planning: Planning): void {
  const { consumers, compiler } = planning;
  const { registration, table } = binding;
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
  if (isKnownAsync(registration)) return;
  plan.call = callerFor(plan);
  if (binding.lifetime === 'transient') plan.get = plan.needsNoTracking ? plan.call : getTransient;
  compiler?.(plan, RUNTIME);
}

function planOf(binding: Binding, planning: Planning): Plan {
  if (binding.plan) return binding.plan as Plan;
  const { lifetime, registration, table, per } = binding;
  const plan = (binding.plan = new Plan(binding, FALLBACK));
  table.addPlan(plan);
  if (lifetime === 'singleton' || per !== undefined) {
    plan.scopeValue = per && declaredScopeValue(table, per);
    plan.get = peekOrFallBack;
    if (per === undefined || plan.scopeValue !== undefined) plan.peek = per === undefined ? peekSingleton : peekPer;
  } else if (isPlainScopeValue(registration)) {
    planScopeValue(plan, binding.key);
  } else {
    if (lifetime === 'scoped') {
      plan.slot = table.slotOf(binding);
      plan.get = getScoped;
      plan.peek = peekScoped;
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
