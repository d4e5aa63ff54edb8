// Every rule for getting a service, and the only recursion over frames. Plans are a shortcut through these rules, and
// come back here for anything unusual. A result is a `Pending` only for a caller that can wait.
import { regroup, type Dependency } from '../base/dependency.js';
import type { Key } from '../base/keys.js';
import { appended } from '../base/lists.js';
import { afterAll, inCurrentContext, isPending } from '../base/pending.js';
import type { Binding } from '../bindings/binding.js';
import { ambiguousKey, hintFor, missingKey } from '../bindings/errors.js';
import { forEachEdge, link, linksOf, type GroupLink, type Link, type OptionalLink } from '../bindings/link.js';
import { call } from '../providers/call.js';
import type { Injectable } from '../providers/injectable.js';
import { isPlainScopeValue } from '../registry/registration.js';
import { disposedError, missingScopeValue, scopeRequired } from '../scope/errors.js';
import { BuildFrame, capturingBuild, type Frame, type ReadFrame } from '../scope/frame.js';
import { buildInFlight, hasScopedInstance, readSlot } from '../scope/instances.js';
import { beginStep, isObserved } from '../scope/observers.js';
import { pathOf } from '../scope/paths.js';
import { beginLateRead, beginRead, beginSideCall } from '../scope/reads.js';
import { assertUsable, isClosed, refresh } from '../scope/refresh.js';
import { currentFrame } from '../scope/running.js';
import { extrasOf, type Scope } from '../scope/scope.js';
import { ancestorAt } from '../scope/tree.js';
import { findValue, lacksValue } from '../scope/values.js';
import { argumentsOf, callProvider, completeInstance } from './activate.js';
import type { AmbientGetter } from './ambient.js';
import { commit, fail } from './commit.js';
import { createFactory, lazyGetter } from './deferred.js';
import { assertBuildable, assertNotCaptive } from './guards.js';
import { join } from './join.js';
import { disposingOnFailure } from './unused.js';

/** Resolves a dependency that the caller didn't declare, and notes that the caller is built from it. */
export function resolveDependency(dependency: Dependency, caller: Frame): unknown {
  const { scope, binding: consumer } = caller;
  const linked = link(scope.table, dependency);
  if (consumer) forEachEdge([linked], [dependency], (target, key) => consumer.addEdge(key, target));
  return resolveLink(linked, caller);
}

/** Resolves from a scope, as `container.resolve` does. */
export function resolveIn(scope: Scope, dependency: Dependency): unknown {
  return resolveDependency(dependency, beginRead(assertUsable(scope), false));
}

/** Resolves through a deps object or a `lazy` function that `holder` was given. */
function readLate(holder: Frame, dependency: Dependency): unknown {
  assertUsable(holder.scope);
  return noteReceived(holder, resolveDependency(dependency, beginLateRead(holder)));
}

/** Calls a function whose result, and the transients in it, are the caller's: `invoke`, or a factory's `create`. */
export function callForCaller(injectable: Injectable, read: ReadFrame, extraArguments?: unknown[]): unknown {
  read.disposalScope = undefined;
  return disposingOnFailure(read, () => {
    const values = injectable.needs.map((need) => resolveDependency(need, read));
    const args = argumentsOf(injectable, values, read, readLate);
    return call(injectable.info, extraArguments ? [args[0], ...extraArguments] : args);
  });
}

export function resolveLink(linked: Link, caller: Frame): unknown {
  return linked.kind === 'binding' ? resolveBinding(linked, caller) : resolveOtherLink(linked, caller);
}

function resolveOtherLink(linked: Exclude<Link, Binding>, caller: Frame): unknown {
  switch (linked.kind) {
    case 'literal':
      return linked.value;
    case 'lazy':
      return lazyGetter(linked.of, caller, readLate);
    case 'ambient':
      return (linked.getter as AmbientGetter)(linked.of, caller.scope.root, { resolveIn, refresh, currentFrame });
  }
  // A provider has changed the container since this was linked.
  if (linked.version !== caller.scope.table.version) return resolveDependency(linked.dependency, caller);
  if (linked.kind === 'missing') throw missingKey(pathOf(caller, linked.key), hintFor(caller.scope.table, linked.key));
  return linked.kind === 'group' ? resolveGroup(linked, caller) : resolveOptional(linked, caller);
}

function resolveLinks(links: readonly Link[], caller: Frame): unknown[] {
  const values = new Array<unknown>(links.length);
  for (let i = 0; i < links.length; i++) values[i] = resolveLink(links[i], caller);
  return values;
}

function resolveGroup({ members, shape }: GroupLink, caller: Frame): unknown {
  return afterAll(resolveLinks(members, caller), (values) => {
    for (const value of values) noteReceived(caller, value);
    return regroup(shape, values);
  });
}

function resolveOptional({ target, scopeValueKey }: OptionalLink, caller: Frame): unknown {
  if (!target) return undefined;
  // A singleton can't have a scope value even if it is optional, and that error comes from resolving it.
  if (!scopeValueKey || findValue(caller.scope, scopeValueKey) || capturingBuild(caller)) {
    return resolveBinding(target, caller);
  }
  noteAbsence(scopeValueKey, caller);
  return undefined;
}

/** Notes that a scope value is absent, so that whatever is being built is built anew if it comes. */
function noteAbsence(key: Key, caller: Frame): void {
  for (let frame: Frame | undefined = caller; frame; frame = frame.parent) {
    if (frame.scope.parent && lacksValue(frame.scope, key)) (extrasOf(frame.scope).missedValues ??= new Set()).add(key);
  }
}

/** Notes what a running build has got, which its provider may hand back. */
function noteReceived(frame: Frame, value: unknown): unknown {
  if (frame instanceof BuildFrame && frame.isBuilding) frame.received = appended(frame.received, value);
  return value;
}

/** A cached instance, a share in a build in flight, or a new build. */
export function resolveBinding(binding: Binding, caller: Frame): unknown {
  // Only a scope's singleton can be captive.
  return binding.isCached && binding.level === 0 ? binding.instance : resolveUncached(binding, caller);
}

function resolveUncached(binding: Binding, caller: Frame): unknown {
  const { key, lifetime, table } = binding;
  assertNotCaptive(binding, caller);
  if (binding.isCached) return binding.instance;
  refresh(caller.scope);
  const scope = lifetime === 'singleton' ? ancestorAt(caller.scope, table.level) : caller.scope;
  // A provider has changed the container, or an ancestor, since the caller was linked.
  if (binding.isInvalid || table !== scope.table) return resolveDependency(key, caller);
  if (lifetime === 'transient') return build(binding, scope, caller);
  if (lifetime === 'singleton') return joinOrBuild(binding, scope, caller);
  if (!scope.parent) throw scopeRequired(key, pathOf(caller, key));
  const scopeValue = isPlainScopeValue(binding.registration) && findValue(scope, key);
  if (scopeValue) return scopeValue.value;
  return hasScopedInstance(scope, binding) ? readSlot(scope, binding.slot) : joinOrBuild(binding, scope, caller);
}

function joinOrBuild(binding: Binding, scope: Scope, caller: Frame): unknown {
  const inFlight = buildInFlight(scope, binding);
  if (inFlight) return join(inFlight, caller);
  return binding.lifetime === 'singleton' ? buildOutsideScopes(binding, scope, caller) : build(binding, scope, caller);
}

/** Builds with no scope active, or a timer that the service starts would see the first request's scope for ever. */
function buildOutsideScopes(binding: Binding, scope: Scope, caller: Frame): unknown {
  const { context } = scope.root;
  if (context?.getStore() === undefined) return build(binding, scope, caller);
  const result = context.run(undefined, build.bind(undefined, binding, scope, caller));
  return isPending(result) ? inCurrentContext(result) : result;
}

function build(binding: Binding, scope: Scope, caller: Frame): unknown {
  assertBuildable(binding, scope, caller);
  const frame = new BuildFrame(binding, scope, caller);
  frame.startup?.builds.push(frame);
  let result: unknown;
  try {
    const links = linksOf(binding);
    binding.addLinkEdges(links);
    const values = resolveLinks(links, frame);
    result = frame.canWait ? afterAll(values, activate, frame) : activate(values, frame);
  } catch (error) {
    fail(error, frame);
  }
  return commit(frame, result);
}

function activate(values: unknown[], frame: BuildFrame): unknown {
  const { scope, binding } = frame;
  const { kind, decorators } = binding.registration;
  const hasWaited = frame.pending !== undefined;
  if (hasWaited) {
    // `start()` or a shutdown may have given up on the build while it waited for its dependencies.
    if (frame.failure) throw frame.failure.error;
    if (isClosed(scope)) throw disposedError(scope, pathOf(frame));
  }
  frame.dependencies = values;
  if (isObserved(scope) && (kind === 'service' || decorators.length > 0)) {
    frame.endStep = beginStep(scope, 'build', binding.lifetime, pathOf(frame), beginSideCall(frame, true));
  }
  return completeInstance(frame, create(frame, values), values, readLate);
}

/** What the registration gives before its schema, `init` and decorators. */
function create(frame: BuildFrame, values: unknown[]): unknown {
  const { key, registration } = frame.binding;
  switch (registration.kind) {
    case 'service':
      return callProvider(frame, values, readLate);
    case 'alias':
      return values[0];
    case 'value':
      return registration.value;
    case 'factory':
      return createFactory(registration, frame, callForCaller);
    case 'container':
      if (!frame.scope.parent && frame.cachedConsumer) frame.scope.root.isHeldBySingleton = true;
      return frame.scope.container;
    case 'scopeValue': {
      const scopeValue = findValue(frame.scope, key);
      if (scopeValue) return scopeValue.value;
      noteAbsence(key, frame);
      throw missingScopeValue(key, pathOf(frame));
    }
    case 'ambiguous':
      throw ambiguousKey(pathOf(frame));
  }
}
