// The warm path: builds again, without frames or look-ups, what `build.ts` has built once and found simple.
// Anything else, at any point, goes back to `build.ts`.
import { type Node, Way } from '../link/node.js';
import { NONE } from '../lists.js';
import { isAsyncResult } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { viewed, viewOf } from '../providers/view.js';
import { conclude, obtain } from './build.js';
import { currentFrame, type Frame, MAX_DEPTH, running } from './frame.js';
import { hold, holdingOf, ownDisposer } from './holdings.js';
import { after, pendingOf } from './pending.js';
import { finish } from './produce.js';
import { findGiven, type Scope } from './scope.js';

type Provider = { new (...args: unknown[]): unknown; (...args: unknown[]): unknown };

/** Called after a build, which has shown the node to be free of cycles. */
export function warmUp(node: Node, service: unknown): void {
  const { recipe, table, links } = node;
  const { kind, provider, options } = recipe;
  if (node.way !== Way.Cold || !links || node.linkedAt !== table.version || recipe.decorators.length) return;
  if (kind === 'service') {
    const { takes, reading } = provider as Step;
    if (takes === 'whole' || recipe.init || options.schema || table.interceptors().length) return;
    if (reading.style === 'this') return;
    node.isClass = reading.style === 'new';
    node.inert = node.isClass && !options.dispose && !ownDisposer(node, service);
    if (takes === 'pattern') node.view = viewOf(provider as Step);
  } else if (kind === 'alias') node.inert = true;
  else if (kind !== 'scopeValue') return;
  node.fn = provider?.reading.fn;
  node.way = kind === 'scopeValue' ? Way.ScopeValue : node.slot < 0 ? Way.Transient : Way.Scoped;
  table.warmed.push(node);
}

function fallBack(node: Node): unknown {
  return obtain(node, currentFrame() as Frame);
}

function get(node: Node, scope: Scope, depth: number): unknown {
  if (node.way === Way.Transient) return build(node, scope, depth);
  return node.built === true ? node.value : getScoped(node, scope, depth);
}

function getScoped(node: Node, scope: Scope, depth: number): unknown {
  const { way, slot } = node;
  if (way === Way.ScopeValue) {
    const given = findGiven(scope, node.key);
    if (given !== undefined) return given.value;
  } else if (way === Way.Scoped) {
    const tag = scope.slots[slot];
    if (tag === node) return scope.slots[slot + 1];
    if (tag === undefined && scope.parent !== undefined) {
      const service = build(node, scope, depth);
      if (node.way === Way.Scoped) {
        scope.slots[slot] = node;
        scope.slots[slot + 1] = service;
      }
      return service;
    }
  }
  return fallBack(node);
}

function build(node: Node, scope: Scope, depth: number): unknown {
  if (depth++ >= MAX_DEPTH) return fallBack(node);
  const caller = (node.caller = running.warmNode);
  running.warmNode = node;
  const links = node.links as Node[];
  const count = links.length;
  const fn = node.fn as Provider;
  const { view } = node;
  const isClass = node.isClass === true;
  let service: unknown;
  if (count > 3) {
    const all = new Array<unknown>(count);
    for (let i = 0; i < count; i++) all[i] = get(links[i], scope, depth);
    if (view === undefined) service = isClass ? new fn(...all) : fn(...all);
    else viewed.all = all;
  } else {
    const a = count > 0 ? get(links[0], scope, depth) : undefined;
    const b = count > 1 ? get(links[1], scope, depth) : undefined;
    const c = count > 2 ? get(links[2], scope, depth) : undefined;
    // Spreading an array costs as much as the rest of a build.
    if (view !== undefined) {
      viewed.a = a;
      viewed.b = b;
      viewed.c = c;
    } else if (count === 0) service = isClass ? new fn() : fn();
    else if (count === 1) service = isClass ? new fn(a) : fn(a);
    else if (count === 2) service = isClass ? new fn(a, b) : fn(a, b);
    else service = isClass ? new fn(a, b, c) : fn(a, b, c);
  }
  if (view !== undefined) service = isClass ? new fn(view) : fn(view);
  if (node.inert !== true) inspect(node, scope, service);
  running.warmNode = caller;
  return service;
}

/** Awaits or holds a new service where that is needed. */
function inspect(node: Node, scope: Scope, service: unknown): void {
  const { kind, provider, options } = node.recipe;
  const isAsync = kind === 'service' && isAsyncResult((provider as Step).reading, service);
  if (!isAsync && node.way === Way.Scoped) {
    const holding = holdingOf(node, scope, service, service);
    if (holding) hold(scope, holding);
  } else if (
    isAsync ||
    node.way === Way.Cold ||
    (scope.parent && (options.dispose !== undefined || ownDisposer(node, service)))
  ) {
    const frame = currentFrame() as Frame;
    conclude(
      frame,
      after(isAsync ? pendingOf(service as Promise<unknown>) : service, (made) => finish(frame, made, [])),
    );
  }
}

export function resolveWarm(node: Node, scope: Scope): unknown {
  running.warmScope = scope;
  try {
    return get(node, scope, 0);
  } finally {
    running.warmScope = running.warmNode = viewed.a = viewed.b = viewed.c = undefined;
    viewed.all = NONE;
  }
}
