// The warm path: builds again, without frames or look-ups, what `build.ts` has built once and found simple.
// Anything else, at any point, goes back to `build.ts`.
import { detectDisposer } from '../disposal.js';
import type { Node } from '../link/node.js';
import { call, isAsyncResult } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { conclude, obtain } from './build.js';
import { currentFrame, type Frame, MAX_DEPTH, running } from './frame.js';
import { hold, holdingOf } from './holdings.js';
import { after, pendingOf } from './pending.js';
import { finish } from './produce.js';
import { findGiven, type Scope } from './scope.js';

/** How to call a provider. Spreading an array costs as much as the rest of a build, so common cases are spelt out. */
const enum Way {
  New0,
  New1,
  New2,
  New3,
  NewPattern,
  Call0,
  Call1,
  Call2,
  Call3,
  CallPattern,
  Spread,
  Alias,
  ScopeValue,
}

type Provider = { new (...args: unknown[]): unknown; (...args: unknown[]): unknown };

/** The values behind the view that a provider is destructuring. */
const viewed = { values: undefined as unknown[] | undefined };
const getters: (() => unknown)[] = [];

/** One object for all builds of a node: a plain pattern can't keep it. */
function viewOf(step: Step): object {
  const view = {};
  step.names.forEach((name, i) => {
    Object.defineProperty(view, name as string, { get: (getters[i] ??= () => (viewed.values as unknown[])[i]) });
  });
  return view;
}

function wayOf({ recipe, table }: Node): Way | undefined {
  const { kind, provider, init, decorators, options } = recipe;
  if (decorators.length) return undefined;
  if (kind !== 'service') return kind === 'alias' ? Way.Alias : kind === 'scopeValue' ? Way.ScopeValue : undefined;
  const { takes, needs, reading } = provider as Step;
  if (takes === 'whole' || init || options.schema || table.interceptors().length) return undefined;
  if (reading.style === 'this' || (takes === 'list' && needs.length > 3)) return Way.Spread;
  return (reading.style === 'new' ? Way.New0 : Way.Call0) + (takes === 'list' ? needs.length : Way.NewPattern);
}

/** Called after a build, which has shown the node to be free of cycles. */
export function warmUp(node: Node): void {
  const way = node.links && wayOf(node);
  if (way === undefined) return;
  node.way = way;
  node.fn = node.recipe.provider?.reading.fn;
  node.inert = way === Way.Alias || (node.disposer === null && !node.recipe.options.dispose);
  node.warmAt = node.linkedAt;
}

function fallBack(node: Node): unknown {
  return obtain(node, currentFrame() as Frame);
}

function get(node: Node, scope: Scope, depth: number): unknown {
  return node.built ? node.value : build(node, scope, depth);
}

function getAll(links: Node[], scope: Scope, depth: number): unknown[] {
  const values = new Array<unknown>(links.length);
  for (let i = 0; i < links.length; i++) values[i] = get(links[i], scope, depth);
  return values;
}

function view(node: Node, scope: Scope, depth: number): object {
  viewed.values = getAll(node.links as Node[], scope, depth);
  return (node.view ??= viewOf(node.recipe.provider as Step));
}

function provide(node: Node, scope: Scope, depth: number): unknown {
  const links = node.links as Node[];
  const fn = node.fn as Provider;
  switch (node.way as Way) {
    case Way.New0:
      return new fn();
    case Way.New1:
      return new fn(get(links[0], scope, depth));
    case Way.New2:
      return new fn(get(links[0], scope, depth), get(links[1], scope, depth));
    case Way.New3:
      return new fn(get(links[0], scope, depth), get(links[1], scope, depth), get(links[2], scope, depth));
    case Way.NewPattern:
      return new fn(view(node, scope, depth));
    case Way.Call0:
      return fn();
    case Way.Call1:
    case Way.Alias:
      return fn(get(links[0], scope, depth));
    case Way.Call2:
      return fn(get(links[0], scope, depth), get(links[1], scope, depth));
    case Way.Call3:
      return fn(get(links[0], scope, depth), get(links[1], scope, depth), get(links[2], scope, depth));
    case Way.CallPattern:
      return fn(view(node, scope, depth));
  }
  const { reading, takes } = node.recipe.provider as Step;
  return call(reading, takes === 'list' ? getAll(links, scope, depth) : [view(node, scope, depth)]);
}

/** Awaits or holds a new service where that is needed. */
function inspect(node: Node, scope: Scope, service: unknown): unknown {
  if (node.way === Way.Alias) return service;
  const isAsync = isAsyncResult((node.recipe.provider as Step).reading, service);
  const isHeldTransient =
    node.slot < 0 && scope.parent && (node.recipe.options.dispose !== undefined || detectDisposer(service));
  if (isAsync || isHeldTransient || node.warmAt !== scope.table.version) {
    const frame = currentFrame() as Frame;
    return conclude(
      frame,
      after(isAsync ? pendingOf(service) : service, (made) => finish(frame, made, [])),
    );
  }
  const holding = node.slot >= 0 && holdingOf(node, scope, service, service);
  if (holding) hold(scope, holding);
  return service;
}

function build(node: Node, scope: Scope, depth: number): unknown {
  const { slot } = node;
  if (node.warmAt !== scope.table.version || depth >= MAX_DEPTH) return fallBack(node);
  if (slot >= 0) {
    if (scope.slots[slot] === node) return scope.slots[slot + 1];
    if (scope.slots[slot] !== undefined || !scope.parent) return fallBack(node);
  } else if (node.way === Way.ScopeValue) {
    const given = findGiven(scope, node.key);
    return given ? given.value : fallBack(node);
  }
  const caller = (node.caller = running.warmNode);
  running.warmNode = node;
  const service = provide(node, scope, depth + 1);
  if (!node.inert || node.warmAt !== scope.table.version) inspect(node, scope, service);
  running.warmNode = caller;
  if (slot >= 0 && node.warmAt === scope.table.version) {
    scope.slots[slot] = node;
    scope.slots[slot + 1] = service;
  }
  return service;
}

export function resolveWarm(node: Node, scope: Scope): unknown {
  running.warmScope = scope;
  try {
    return build(node, scope, 0);
  } finally {
    running.warmScope = running.warmNode = viewed.values = undefined;
  }
}
