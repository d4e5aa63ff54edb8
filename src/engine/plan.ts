// Decides what the warm path may build, and sets out beforehand all that it needs to.
import { NONE } from '../lists.js';
import type { Node } from '../link/node.js';
import { planSettings } from '../plans/settings.js';
import { viewOf } from '../providers/view.js';
import { callerFor, type Provider } from './calls.js';
import { MAX_DEPTH } from './frame.js';
import { ownDisposer } from './holdings.js';
import type { Scope } from './scope.js';
import { fallBack, getScoped, getScopeValue, getTransient } from './warm.js';

export type Way = (plan: Plan, scope: Scope) => unknown;

/** How the warm path gets one node's service, until the next change. */
export class Plan {
  /** It is a singleton or a value, at hand in `value`. Whatever drops a singleton cools the plans or closes the scope. */
  ready: boolean;
  value: unknown;
  get: Way = fallBack;
  /** Calls the provider with the services of `links`; none if that is left to the general path. */
  call: Way | undefined = undefined;
  /** While it is being built: which link it is getting, or -1 once its provider runs. Stale after a throw. */
  at = -1;
  links: readonly Plan[] = NONE;
  fn: Provider | undefined = undefined;
  isClass = false;
  view: object | undefined = undefined;
  /** What it builds is never a promise, and has nothing to release. */
  inert = false;
  /** How deeply its builds nest. */
  height = 0;

  constructor(readonly node: Node) {
    this.ready = node.built;
    this.value = node.value;
    if (node.lifetime === 'scoped') this.get = isGiven(node) ? getScopeValue : getScoped;
    node.plan = this;
    node.table.planned.push(node);
  }

  /** A build that is under way may still come to it. */
  cool(): void {
    this.ready = this.inert = false;
    this.value = this.call = undefined;
    this.get = fallBack;
  }
}

/** Whether it is a scope value that is handed out as it was given. */
export function isGiven({ recipe }: Node): boolean {
  return recipe.kind === 'scopeValue' && recipe.decorators.length === 0;
}

export function planOf(node: Node): Plan {
  return (node.plan as Plan | undefined) ?? new Plan(node);
}

/** Whether building it takes no more than calling its provider with its links. */
function isSimple({ recipe, table }: Node): boolean {
  const { kind, provider, init, decorators, options } = recipe;
  if (init || decorators.length || options.schema) return false;
  if (kind !== 'service') return kind === 'alias';
  return provider?.takes !== 'whole' && provider?.reading.style !== 'this' && table.interceptors().length === 0;
}

/**
 * Called after a build. A link that has no plan yet gets one that builds nothing, and keeps it, so plans never form a
 * cycle and the warm path needn't look for one.
 */
export function warmUp(node: Node, service: unknown): void {
  const { recipe, table } = node;
  if (planSettings.mode === 'never') return;
  if (node.plan || !node.links || node.linkedAt !== table.version || !isSimple(node)) return;
  // A link that was cached before the last change has had no chance to earn a plan of its own.
  if (node.links.some((link) => link.lifetime === 'scoped' && !link.plan && link.linkedAt !== table.version)) return;
  const links = node.links.map(planOf);
  const plan = planOf(node);
  plan.height = 1 + links.reduce((most, link) => Math.max(most, link.height), 0);
  if (plan.height > MAX_DEPTH) return;
  const step = recipe.provider!;
  plan.links = links;
  plan.fn = step.reading.fn as Provider;
  plan.isClass = step.reading.style === 'new';
  plan.view = step.takes === 'pattern' ? viewOf(step) : undefined;
  plan.inert = recipe.kind === 'alias' || (plan.isClass && !recipe.options.dispose && !ownDisposer(node, service));
  plan.call = callerFor(plan);
  if (node.lifetime === 'transient') plan.get = plan.inert ? plan.call : getTransient;
}
