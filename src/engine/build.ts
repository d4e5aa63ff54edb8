// The one set of rules for getting a service. The result is a `Pending` only for an asker that waits.
import { type Dependency, HELPER, isHelper, membersOf, regroup } from '../dependency.js';
import type { Key } from '../keys.js';
import { ambiguousKey, captive, circular, hintFor, missingKey } from '../link/faults.js';
import { endOfAliases } from '../link/lookup.js';
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import { tagKey } from '../link/table.js';
import type { Recipe } from '../registry/recipe.js';
import { ambientGetter, factoryOf, lazyGetter } from './deferred.js';
import { disposedError, missingScopeValue, notReady, scopeRequired, tooDeep } from './faults.js';
import { beginBuild, captorOf, endBuild, Frame, MAX_DEPTH, pathOf, waitingChain } from './frame.js';
import { after, all, detach, Pending } from './pending.js';
import { finish, provide } from './produce.js';
import { findGiven, homeOf, occupy, RELEASING, type Scope } from './scope.js';
import { sync } from './sync.js';
import { warmUp } from './warm.js';

/** Looks a key up, and notes that the asker is built from it. */
function find(key: Key, asker: Frame): Node | undefined {
  const node = asker.scope.table.find(key);
  asker.node?.use(key, node);
  return node;
}

/** So that whatever is being built is built anew if the value comes. */
function noteAbsence(key: Key, asker: Frame): void {
  for (let frame: Frame | undefined = asker; frame; frame = frame.parent) {
    if (frame.scope.parent && !findGiven(frame.scope, key)) (frame.scope.missed ??= new Set()).add(key);
  }
}

function isAbsentScopeValue(key: Key, asker: Frame): boolean {
  const { scope } = asker;
  if (!scope.table.isScopeValue(key) || captorOf(asker)) return false;
  const declared = endOfAliases(scope.table, key)?.key as Key;
  if (findGiven(scope, declared)) return false;
  find(declared, asker);
  noteAbsence(declared, asker);
  return true;
}

export function evaluate(need: Dependency, asker: Frame): unknown {
  if (typeof need !== 'object') {
    const node = find(need, asker);
    if (!node) throw missingKey(pathOf(asker, need), hintFor(asker.scope.table, need));
    return obtain(node, asker);
  }
  if (!isHelper(need)) return after(evaluateAll(membersOf(need), asker), (values: unknown[]) => regroup(need, values));
  switch (need[HELPER]) {
    case 'literal':
      return need.of;
    case 'optional': {
      const node = find(need.of, asker);
      return !node || isAbsentScopeValue(need.of, asker) ? undefined : obtain(node, asker);
    }
    case 'tagged':
      asker.node?.use(tagKey(need.of), undefined);
      return evaluateAll(asker.scope.table.tagged(need.of), asker);
    case 'lazy':
      return lazyGetter(need.of, asker);
    case 'ambient':
      return ambientGetter(need.of, asker.scope);
  }
}

export function evaluateAll(needs: readonly Dependency[], asker: Frame): unknown[] | Pending {
  const values = needs.map((need) => evaluate(need, asker));
  return asker.waits ? all(values) : values;
}

/** A cached instance, a share in a build in flight, or a new build. */
export function obtain(node: Node, asker: Frame): unknown {
  const { lifetime, table } = node;
  if (lifetime === 'scoped' || (lifetime === 'singleton' && table.level > 0 && node.recipe.kind === 'service')) {
    const captor = captorOf(asker)?.node;
    if (captor) throw captive(captor.key, pathOf(asker, node.key));
  }
  if (node.built) return node.value;
  const scope = homeOf(node, asker.scope);
  // A provider has changed the container since the asker was linked.
  if (node.retired || table !== scope.table) return evaluate(node.key, asker);
  let flight = node.flight;
  if (lifetime === 'scoped') {
    if (!scope.parent) throw scopeRequired(node.key, pathOf(asker, node.key));
    const tag = node.slot < 0 ? undefined : scope.slots[node.slot];
    if (tag === node) return scope.slots[node.slot + 1];
    if (tag instanceof Frame && adopt(table, tag.node as Node) === node) flight = tag;
  }
  if (flight) return join(flight as Frame, asker);
  const { context } = scope.family;
  // Or a timer that it starts would see the first request's scope for ever.
  const isInScope = lifetime === 'singleton' && context?.getStore() !== undefined;
  return isInScope
    ? detach(context.run(undefined, build.bind(undefined, node, scope, asker)))
    : build(node, scope, asker);
}

function join(flight: Frame, asker: Frame): unknown {
  const { key } = flight.node as Node;
  const chain = waitingChain(flight, asker);
  if (chain) throw circular([...pathOf(flight), ...chain, key]);
  if (!asker.waits) throw notReady(key, pathOf(asker, key));
  (flight.waiters ??= []).push(asker);
  return detach(flight.pending);
}

export function isKnownAsync({ kind, provider, init, decorators }: Recipe): boolean {
  if ((kind === 'service' && provider?.reading.async) || init?.reading.async) return true;
  return decorators.length > 0 && decorators.some((step) => step.reading.async);
}

function checkBuildable(node: Node, scope: Scope, asker: Frame): void {
  const { key, recipe } = node;
  for (let frame: Frame | undefined = asker; frame; frame = frame.parent) {
    if (frame.node === node && frame.scope === scope && frame.building) throw circular(pathOf(asker, key));
  }
  if (asker.depth >= MAX_DEPTH) throw tooDeep(key, pathOf(asker, key));
  if (scope.state >= RELEASING && (recipe.kind === 'service' || recipe.decorators.length)) {
    throw disposedError(scope, pathOf(asker, key));
  }
  if (!asker.waits && isKnownAsync(recipe)) throw notReady(key, pathOf(asker, key));
}

function gather(node: Node, frame: Frame): unknown[] | Pending {
  const links = node.table.link(node);
  if (!links) return evaluateAll(node.recipe.needs, frame);
  const values = new Array<unknown>(links.length);
  for (let i = 0; i < links.length; i++) values[i] = obtain(links[i], frame);
  return frame.waits ? all(values) : values;
}

/** What the registration gives before its schema, `init` and decorators. */
function make(frame: Frame, values: unknown[]): unknown {
  const { key, recipe } = frame.node as Node;
  switch (recipe.kind) {
    case 'service':
      return provide(frame, values);
    case 'alias':
      return values[0];
    case 'value':
      return recipe.value;
    case 'factory':
      return factoryOf(recipe, frame);
    case 'container':
      return frame.scope.handle;
    case 'scopeValue': {
      const given = findGiven(frame.scope, key);
      if (given) return given.value;
      noteAbsence(key, frame);
      throw missingScopeValue(key, pathOf(frame));
    }
    case 'ambiguous':
      throw ambiguousKey(pathOf(frame));
  }
}

function produce(frame: Frame, values: unknown[]): unknown {
  const made = make(frame, values);
  return made instanceof Pending
    ? after(made, (service) => finish(frame, service, values))
    : finish(frame, made, values);
}

function resume(frame: Frame, values: unknown[]): unknown {
  sync(frame.scope);
  if (frame.scope.state >= RELEASING) throw disposedError(frame.scope, pathOf(frame));
  return produce(frame, values);
}

function build(node: Node, scope: Scope, asker: Frame): unknown {
  checkBuildable(node, scope, asker);
  const frame = beginBuild(node, scope, asker);
  frame.startup?.builds.push(frame);
  let result: unknown;
  try {
    const values = gather(node, frame);
    result = values instanceof Pending ? after(values, (all: unknown[]) => resume(frame, all)) : produce(frame, values);
  } catch (error) {
    fail(frame, error);
  }
  return conclude(frame, result);
}

function fillSlot(scope: Scope, node: Node, tag: Node | Frame, service: unknown): void {
  const slot = scope.table.slotOf(node);
  scope.slots[slot] = tag;
  scope.slots[slot + 1] = service;
}

/** Caches a finished build, or leaves one that is in flight where others can join it. */
export function conclude(frame: Frame, result: unknown): unknown {
  if (!(result instanceof Pending)) return succeed(frame, result);
  const { scope } = frame;
  const node = adopt(scope.table, frame.node as Node);
  frame.pending = after(
    result,
    (service) => succeed(frame, service),
    (error) => fail(frame, error),
  ) as Pending;
  if (node.lifetime === 'singleton') node.flight = frame;
  else if (node.lifetime === 'scoped' && !node.retired) fillSlot(scope, node, frame, undefined);
  frame.place = scope.family.inFlight.push(frame) - 1;
  occupy(scope, 1);
  if (frame.waits) return frame.pending;
  // It was started before anyone knew that it is async. No caller will get it, so the container must release it.
  frame.keeper ??= scope;
  throw notReady(node.key, pathOf(frame));
}

/** Ends a build, and tells whether its result may be cached: not if it was dropped while in flight. */
function land(frame: Frame, node: Node): boolean {
  const { scope, pending } = frame;
  endBuild(frame);
  if (!pending) return !node.retired;
  const { inFlight } = scope.family;
  const last = inFlight.pop() as Frame;
  if (last !== frame) inFlight[(last.place = frame.place)] = last;
  occupy(scope, -1);
  node.flight = undefined;
  if (node.lifetime !== 'scoped') return !node.retired;
  if (scope.slots[node.slot] !== frame) return false;
  scope.slots[node.slot] = undefined;
  return !node.retired;
}

function succeed(frame: Frame, service: unknown): unknown {
  const { scope, pending } = frame;
  const node = adopt(scope.table, frame.node as Node);
  if (!land(frame, node)) return service;
  if (node.lifetime === 'singleton') {
    node.value = service;
    node.built = true;
    return service;
  }
  const isCached = node.lifetime === 'scoped' && (node.recipe.kind !== 'scopeValue' || node.recipe.decorators.length);
  if (isCached) fillSlot(scope, node, node, service);
  if (!pending) warmUp(node, service);
  return service;
}

function fail(frame: Frame, error: unknown): never {
  frame.failed = true;
  const failures = frame.startup?.failures;
  if (failures && !failures.has(error)) failures.set(error, pathOf(frame));
  land(frame, adopt(frame.scope.table, frame.node as Node));
  throw error;
}
