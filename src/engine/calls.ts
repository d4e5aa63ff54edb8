// How the warm path calls a provider. The short lists are spelt out, because making and spreading an array costs as much
// as the rest of a build. Flags are compared with `true` because V8 tests that faster.
import { viewed } from '../providers/view.js';
import type { Plan, Way } from './plan.js';
import type { Scope } from './scope.js';

export type Provider = { new (...args: unknown[]): unknown; (...args: unknown[]): unknown };

function argument(plan: Plan, at: number, scope: Scope): unknown {
  const link = plan.links[at];
  if (link.ready === true) return link.value;
  plan.at = at;
  // The same call either way, but V8 inlines the first.
  return link.get === callWithNone ? callWithNone(link) : link.get(link, scope);
}

function providerOf(plan: Plan): Provider {
  plan.at = -1;
  return plan.fn as Provider;
}

function callWithView(plan: Plan, a: unknown, b?: unknown, c?: unknown): unknown {
  const fn = providerOf(plan);
  viewed.a = a;
  viewed.b = b;
  viewed.c = c;
  return plan.isClass === true ? new fn(plan.view) : fn(plan.view);
}

function callWithNone(plan: Plan): unknown {
  const fn = plan.fn as Provider;
  return plan.isClass === true ? new fn() : fn();
}

function callWithOne(plan: Plan, scope: Scope): unknown {
  const a = argument(plan, 0, scope);
  if (plan.view !== undefined) return callWithView(plan, a);
  const fn = providerOf(plan);
  return plan.isClass === true ? new fn(a) : fn(a);
}

function callWithTwo(plan: Plan, scope: Scope): unknown {
  const a = argument(plan, 0, scope);
  const b = argument(plan, 1, scope);
  if (plan.view !== undefined) return callWithView(plan, a, b);
  const fn = providerOf(plan);
  return plan.isClass === true ? new fn(a, b) : fn(a, b);
}

function callWithThree(plan: Plan, scope: Scope): unknown {
  const a = argument(plan, 0, scope);
  const b = argument(plan, 1, scope);
  const c = argument(plan, 2, scope);
  if (plan.view !== undefined) return callWithView(plan, a, b, c);
  const fn = providerOf(plan);
  return plan.isClass === true ? new fn(a, b, c) : fn(a, b, c);
}

function callWithMany(plan: Plan, scope: Scope): unknown {
  const all = new Array<unknown>(plan.links.length);
  for (let at = 0; at < all.length; at++) all[at] = argument(plan, at, scope);
  if (plan.view !== undefined) {
    viewed.all = all;
    return callWithView(plan, undefined);
  }
  const fn = providerOf(plan);
  return plan.isClass === true ? new fn(...all) : fn(...all);
}

export function callerFor({ links, view }: Plan): Way {
  // An empty pattern still needs its view.
  return [view ? callWithMany : callWithNone, callWithOne, callWithTwo, callWithThree][links.length] ?? callWithMany;
}
