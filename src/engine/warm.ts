// The warm path: builds again, without frames or look-ups, what `build.ts` has built once and found simple.
// Anything else, at any point, goes back to `build.ts`. Flags are compared with `true` because V8 tests that faster.
import { type Node, Way } from '../link/node.js';
import { NONE } from '../lists.js';
import { isAsyncResult } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { viewed, viewOf } from '../providers/view.js';
import { obtain } from './build.js';
import { conclude } from './conclude.js';
import { currentFrame, type Frame, MAX_DEPTH, running } from './frame.js';
import { hold, holdingOf, ownDisposer } from './holdings.js';
import { after, pendingOf } from './pending.js';
import { finish } from './produce.js';
import { findGiven, type Scope } from './scope.js';

type Provider = { new (...args: unknown[]): unknown; (...args: unknown[]): unknown };

/** Whether building it takes no more than calling its provider with its links. */
function isSimple({ recipe, table }: Node): boolean {
  const { kind, provider, init, decorators, options } = recipe;
  if (init || decorators.length || options.schema) return false;
  if (kind !== 'service') return kind === 'alias' || kind === 'scopeValue';
  return provider?.takes !== 'whole' && provider?.reading.style !== 'this' && table.interceptors().length === 0;
}

/** Called after a build, which has shown the node to be free of cycles. Any change cools it again. */
export function warmUp(node: Node, service: unknown): void {
  const { recipe, table } = node;
  if (node.way !== Way.Cold || !node.links || node.linkedAt !== table.version || !isSimple(node)) return;
  const { kind, provider, options } = recipe;
  node.way = kind === 'scopeValue' ? Way.ScopeValue : node.lifetime === 'scoped' ? Way.Scoped : Way.Transient;
  node.fn = provider?.reading.fn;
  node.isClass = provider?.reading.style === 'new';
  node.view = provider?.takes === 'pattern' ? viewOf(provider) : undefined;
  node.inert = kind === 'alias' || (node.isClass && !options.dispose && !ownDisposer(node, service));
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
  if (depth >= MAX_DEPTH) return fallBack(node);
  const caller = (node.caller = running.warmNode);
  running.warmNode = node;
  const links = node.links as Node[];
  const service =
    links.length > 3 ? callWithMany(node, links, scope, depth + 1) : callWithFew(node, links, scope, depth + 1);
  if (node.inert !== true) inspect(node, scope, service);
  running.warmNode = caller;
  return service;
}

/** Spelt out, because making and spreading an array costs as much as the rest of a build. */
function callWithFew(node: Node, links: Node[], scope: Scope, depth: number): unknown {
  const { length } = links;
  const a = length > 0 ? get(links[0], scope, depth) : undefined;
  const b = length > 1 ? get(links[1], scope, depth) : undefined;
  const c = length > 2 ? get(links[2], scope, depth) : undefined;
  const fn = node.fn as Provider;
  const isClass = node.isClass === true;
  if (node.view !== undefined) {
    viewed.a = a;
    viewed.b = b;
    viewed.c = c;
    return isClass ? new fn(node.view) : fn(node.view);
  }
  if (length === 0) return isClass ? new fn() : fn();
  if (length === 1) return isClass ? new fn(a) : fn(a);
  if (length === 2) return isClass ? new fn(a, b) : fn(a, b);
  return isClass ? new fn(a, b, c) : fn(a, b, c);
}

function callWithMany(node: Node, links: Node[], scope: Scope, depth: number): unknown {
  const all = new Array<unknown>(links.length);
  for (let i = 0; i < links.length; i++) all[i] = get(links[i], scope, depth);
  const fn = node.fn as Provider;
  if (node.view === undefined) return node.isClass ? new fn(...all) : fn(...all);
  viewed.all = all;
  return node.isClass ? new fn(node.view) : fn(node.view);
}

/** Awaits or holds a new service where that is needed. */
function inspect(node: Node, scope: Scope, service: unknown): void {
  const { kind, provider, options } = node.recipe;
  const isAsync = kind === 'service' && isAsyncResult((provider as Step).reading, service);
  if (!isAsync && node.way === Way.Scoped) {
    const holding = holdingOf(node, scope, service, service);
    if (holding) hold(scope, holding);
    return;
  }
  // A transient that is the caller's, or has nothing to release, is done. A cold node's provider changed the container.
  const isHeld = scope.parent && (options.dispose !== undefined || ownDisposer(node, service));
  if (!isAsync && node.way === Way.Transient && !isHeld) return;
  const frame = currentFrame() as Frame;
  conclude(
    frame,
    after(isAsync ? pendingOf(service) : service, (made) => finish(frame, made, [])),
  );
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
