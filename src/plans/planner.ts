// Turns a binding and its links into a plan. Plans form no cycle, so running one needn't look for any.
import type { Binding } from '../bindings/binding.js';
import { type Link, linksOf } from '../bindings/link.js';
import { declaredScopeValue } from '../bindings/lookup.js';
import type { BindingTable } from '../bindings/table.js';
import { isPlainScopeValue } from '../registry/registration.js';
import { isKnownAsync } from '../resolution/guards.js';
import { MAX_DEPTH } from '../scope/frame.js';
import { callerFor, providerOf } from './call.js';
import { destructurable } from './destructuring.js';
import { Plan, type Provider } from './plan.js';
import { fallBack, getPer, getScoped, getScopeValue, getSingleton, getTransient } from './run.js';
import { planSettings } from './settings.js';

/** A service that is built only once isn't worth a plan, so one is made when it is asked for again. */
export function isWorthPlanning(binding: Binding): boolean {
  if (planSettings.mode !== 'auto') return planSettings.mode === 'always';
  return binding.builtAt === binding.table.version || isPlainScopeValue(binding.registration);
}

/** Whether building it takes no more than calling its provider with its dependencies. */
function isSimple({ registration, table }: Binding): boolean {
  const { kind, provider, init, decorators, options } = registration;
  if (init || decorators.length || options.schema || options.abort) return false;
  if (kind !== 'service') return kind === 'alias';
  const isWatched = table.interceptors().length + table.observers().length > 0;
  return provider?.takes !== 'whole' && !isKnownAsync(registration) && !isWatched;
}

function planLink(link: Link, table: BindingTable, consumers: Set<Binding>): Plan {
  const target = link.kind === 'optional' && !link.scopeValue ? link.target : link;
  if (target?.kind === 'binding' && !consumers.has(target) && consumers.size < MAX_DEPTH) {
    return planOf(target, consumers);
  }
  const plan = new Plan(link, fallBack);
  table.addPlan(plan);
  if (target === undefined || link.kind === 'literal') {
    plan.isReady = true;
    plan.value = link.kind === 'literal' ? link.value : undefined;
  } else if (link.kind === 'optional' && link.target && isPlainScopeValue(link.target.registration)) {
    plan.scopeValue = link.target.key;
    plan.get = getScopeValue;
  }
  return plan;
}

/** Lets a plan build its service itself. `consumers` are the bindings whose plans are being made round this one. */
function planBuild(plan: Plan, binding: Binding, consumers: Set<Binding>): void {
  const { registration, table } = binding;
  const links = linksOf(binding);
  binding.addLinkEdges(links);
  consumers.add(binding);
  const dependencies = links.map((link) => planLink(link, table, consumers));
  consumers.delete(binding);
  const height = 1 + dependencies.reduce((most, dependency) => Math.max(most, dependency.height), 0);
  if (height > MAX_DEPTH) return void (plan.height = height);
  const { info, takes, names } = providerOf(plan);
  plan.height = height;
  plan.dependencies = dependencies;
  plan.fn = info.fn as Provider;
  plan.isClass = info.style === 'new';
  plan.deps = takes === 'pattern' ? destructurable(names) : undefined;
  plan.needsNoTracking =
    registration.kind === 'alias' || (binding.classDisposer === null && !registration.options.dispose);
  plan.call = callerFor(plan);
  if (binding.lifetime === 'transient') plan.get = plan.needsNoTracking ? plan.call : getTransient;
}

export function planOf(binding: Binding, consumers = new Set<Binding>()): Plan {
  if (binding.plan) return binding.plan as Plan;
  const { lifetime, registration, table } = binding;
  const plan = (binding.plan = new Plan(binding, fallBack));
  table.addPlan(plan);
  if (lifetime === 'singleton') {
    plan.get = getSingleton;
  } else if (isPlainScopeValue(registration)) {
    plan.scopeValue = binding.key;
    plan.get = getScopeValue;
  } else if (binding.per !== undefined) {
    plan.scopeValue = declaredScopeValue(table, binding.per);
    if (plan.scopeValue !== undefined) plan.get = getPer;
  } else {
    if (lifetime === 'scoped') {
      table.slotOf(binding);
      plan.get = getScoped;
    }
    if (!isSimple(binding)) return plan;
    if (isWorthPlanning(binding)) planBuild(plan, binding, consumers);
    else plan.isProvisional = true;
  }
  return plan;
}
