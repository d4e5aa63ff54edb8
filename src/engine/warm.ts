// The warm path: builds again, without frames or look-ups, what `build.ts` has built once and found simple.
// Anything else, at any point, goes back to `build.ts`.
import type { Node } from '../link/node.js';
import { call, isAsyncResult } from '../providers/reading.js';
import type { Step } from '../providers/step.js';
import { conclude, obtain } from './build.js';
import { currentFrame, type Frame, MAX_DEPTH, running } from './frame.js';
import { hold, holdingOf } from './holdings.js';
import { after, pendingOf } from './pending.js';
import { finish } from './produce.js';
import { findGiven, type Scope } from './scope.js';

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

function fallBack(node: Node, depth: number): unknown {
  running.warmDepth = depth;
  return obtain(node, currentFrame() as Frame);
}

function get(node: Node, scope: Scope, depth: number): unknown {
  if (node.built) return node.value;
  if (node.warmAt !== scope.table.version || depth >= MAX_DEPTH) return fallBack(node, depth);
  const { slot, recipe } = node;
  if (recipe.kind === 'scopeValue') {
    const given = findGiven(scope, node.key);
    return given ? given.value : fallBack(node, depth);
  }
  if (slot >= 0) {
    if (scope.slots[slot] === node) return scope.slots[slot + 1];
    if (scope.slots[slot] !== undefined || !scope.parent) return fallBack(node, depth);
  }
  (running.warmStack as Node[])[depth++] = node;
  const links = node.links as Node[];
  const values = new Array<unknown>(links.length);
  for (let i = 0; i < links.length; i++) values[i] = get(links[i], scope, depth);
  if (recipe.kind === 'alias') return values[0];
  running.warmDepth = depth;
  const step = recipe.provider as Step;
  viewed.values = values;
  const service = call(step.reading, step.takes === 'list' ? values : [(node.view ??= viewOf(step))]);
  const isAsync = isAsyncResult(step.reading, service);
  if (isAsync || node.warmAt !== scope.table.version || (slot < 0 && scope.parent)) {
    const frame = currentFrame() as Frame;
    return conclude(
      frame,
      after(isAsync ? pendingOf(service) : service, (made) => finish(frame, made, values)),
    );
  }
  if (slot >= 0) {
    const holding = holdingOf(node, scope, service, service);
    if (holding) hold(scope, holding);
    scope.slots[slot] = node;
    scope.slots[slot + 1] = service;
  }
  return service;
}

export function resolveWarm(node: Node, scope: Scope): unknown {
  running.warmScope = scope;
  running.warmStack = scope.table.stack;
  try {
    return get(node, scope, 0);
  } finally {
    running.warmScope = running.warmStack = viewed.values = undefined;
  }
}
