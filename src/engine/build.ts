// The one set of rules for getting a node's service. The result is a `Pending` only for an asker that waits.
import { ambiguousKey, captive, circular } from '../link/faults.js';
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import { appended } from '../lists.js';
import type { Recipe } from '../registry/recipe.js';
import { conclude, fail } from './conclude.js';
import { factoryOf } from './deferred.js';
import { evaluate, evaluateAll, noteAbsence } from './evaluate.js';
import { disposedError, missingScopeValue, notReady, scopeRequired, tooDeep } from './faults.js';
import { beginBuild, captorOf, Frame, MAX_DEPTH } from './frame.js';
import { pathOf, waitingChain } from './paths.js';
import { after, all, detach, Pending } from './pending.js';
import { isGiven, planOf } from './plan.js';
import { finish, provide } from './produce.js';
import { findGiven, homeOf, RELEASING, type Scope } from './scope.js';
import { sync } from './sync.js';

/** A cached instance, a share in a build in flight, or a new build. */
export function obtain(node: Node, asker: Frame): unknown {
  // Only a scope's singleton can be captive.
  return node.built && node.level === 0 ? node.value : obtainChecked(node, asker);
}

function obtainChecked(node: Node, asker: Frame): unknown {
  const { lifetime, table } = node;
  if (lifetime === 'scoped' || (lifetime === 'singleton' && table.level > 0 && node.recipe.kind === 'service')) {
    const captor = captorOf(asker)?.node;
    if (captor) throw captive(captor.key, pathOf(asker, node.key));
  }
  if (node.built) return node.value;
  const scope = homeOf(node, asker.scope);
  if (node.retired || table !== scope.table) {
    // A provider has changed the container, or an ancestor, since the asker was linked.
    sync(asker.scope);
    return evaluate(node.key, asker);
  }
  let flight = node.flight;
  if (lifetime === 'scoped') {
    if (!scope.parent) throw scopeRequired(node.key, pathOf(asker, node.key));
    const given = isGiven(node) && findGiven(scope, node.key);
    if (given) {
      // It is never built, so this is where it joins the warm path.
      planOf(node);
      return given.value;
    }
    const tag = node.slot < 0 ? undefined : scope.slots[node.slot];
    if (tag === node) return scope.slots[node.slot + 1];
    if (tag instanceof Frame && adopt(table, tag.node as Node) === node) flight = tag;
  }
  if (flight) return join(flight as Frame, asker);
  const { context } = scope.family;
  // A singleton is built with no scope active, or a timer that it starts would see the first request's scope for ever.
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
  flight.waiters = appended(flight.waiters, asker);
  return detach(flight.pending);
}

function isKnownAsync({ kind, provider, init, decorators }: Recipe): boolean {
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

function resume(values: unknown[], frame: Frame): unknown {
  sync(frame.scope);
  if (frame.scope.state >= RELEASING) throw disposedError(frame.scope, pathOf(frame));
  return finish(frame, make(frame, values), values);
}

function build(node: Node, scope: Scope, asker: Frame): unknown {
  checkBuildable(node, scope, asker);
  const frame = beginBuild(node, scope, asker);
  frame.startup?.builds.push(frame);
  let result: unknown;
  try {
    const values = gather(node, frame);
    result =
      values instanceof Pending ? after(values, resume, undefined, frame) : finish(frame, make(frame, values), values);
  } catch (error) {
    fail(error, frame);
  }
  return conclude(frame, result);
}
