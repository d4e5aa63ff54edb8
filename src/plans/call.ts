// How a plan calls its provider. The short lists are spelt out, because making and spreading an array costs as much as
// the rest of a build. Flags are compared with `true` because V8 tests that faster.
import type { Binding } from '../bindings/binding.js';
import { call, construct } from '../providers/call.js';
import type { Injectable } from '../providers/injectable.js';
import type { Scope } from '../scope/scope.js';
import { setAll, setFew } from '../providers/destructuring.js';
import type { Plan, PlanFunction, Provider } from './plan.js';

function getDependency(plan: Plan, at: number, scope: Scope): unknown {
  const dependency = plan.dependencies[at];
  if (dependency.isReady === true) return dependency.value;
  plan.at = at;
  // The same call either way, but V8 inlines the first.
  return dependency.get === callWithNone ? callWithNone(dependency) : dependency.get(dependency, scope);
}

/** Notes that the dependencies are resolved, and gives the provider. */
function beginProvider(plan: Plan): Provider {
  plan.at = -1;
  return plan.fn as Provider;
}

function callWithDeps(plan: Plan): unknown {
  const fn = beginProvider(plan);
  return plan.isClass === true ? new fn(plan.deps) : fn(plan.deps);
}

function callWithNone(plan: Plan): unknown {
  const fn = plan.fn as Provider;
  return plan.isClass === true ? new fn() : fn();
}

function callWithOne(plan: Plan, scope: Scope): unknown {
  const a = getDependency(plan, 0, scope);
  if (plan.deps !== undefined) return (setFew(a), callWithDeps(plan));
  const fn = beginProvider(plan);
  return plan.isClass === true ? new fn(a) : fn(a);
}

function callWithTwo(plan: Plan, scope: Scope): unknown {
  const a = getDependency(plan, 0, scope);
  const b = getDependency(plan, 1, scope);
  if (plan.deps !== undefined) return (setFew(a, b), callWithDeps(plan));
  const fn = beginProvider(plan);
  return plan.isClass === true ? new fn(a, b) : fn(a, b);
}

function callWithThree(plan: Plan, scope: Scope): unknown {
  const a = getDependency(plan, 0, scope);
  const b = getDependency(plan, 1, scope);
  const c = getDependency(plan, 2, scope);
  if (plan.deps !== undefined) return (setFew(a, b, c), callWithDeps(plan));
  const fn = beginProvider(plan);
  return plan.isClass === true ? new fn(a, b, c) : fn(a, b, c);
}

function callWithMany(plan: Plan, scope: Scope): unknown {
  const values = new Array<unknown>(plan.dependencies.length);
  for (let at = 0; at < values.length; at++) values[at] = getDependency(plan, at, scope);
  const fn = beginProvider(plan);
  if (plan.deps !== undefined) setAll(values);
  if (plan.isClass === true) return plan.deps === undefined ? construct(fn, values) : new fn(plan.deps);
  return call(providerOf(plan).info, plan.deps === undefined ? values : [plan.deps]);
}

export function providerOf({ binding }: Plan): Injectable {
  return (binding as Binding).registration.provider as Injectable;
}

export function callerFor(plan: Plan): PlanFunction {
  // A provider written with `function` may be a constructor or not, so it gets a fresh `this`.
  if (providerOf(plan).info.style === 'this') return callWithMany;
  // An empty pattern still needs an object.
  const byCount = [plan.deps ? callWithMany : callWithNone, callWithOne, callWithTwo, callWithThree];
  return byCount[plan.dependencies.length] ?? callWithMany;
}
