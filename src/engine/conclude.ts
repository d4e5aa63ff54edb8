// The end of a build: its result is cached, or it is left in flight, or it fails and leaves nothing behind.
import type { Node } from '../link/node.js';
import { adopt } from '../link/stale.js';
import { notReady } from './faults.js';
import { endBuild, type Frame } from './frame.js';
import { pathOf } from './paths.js';
import { after, Pending } from './pending.js';
import { type Scope, takeOff, touchDown } from './scope.js';
import { warmUp } from './plan.js';

function fillSlot(scope: Scope, node: Node, tag: Node | Frame, service: unknown): void {
  const slot = scope.table.slotOf(node);
  scope.slots[slot] = tag;
  scope.slots[slot + 1] = service;
}

/** Caches a finished build, or leaves one that is in flight where others can join it. */
export function conclude(frame: Frame, result: unknown): unknown {
  if (!(result instanceof Pending)) return succeed(result, frame);
  if (frame.failed) return result;
  const { scope } = frame;
  const node = adopt(scope.table, frame.node as Node);
  frame.pending = after(result, succeed, fail, frame) as Pending;
  if (node.lifetime === 'singleton') node.flight = frame;
  else if (node.lifetime === 'scoped' && !node.retired) fillSlot(scope, node, frame, undefined);
  takeOff(frame);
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
  touchDown(frame);
  node.flight = undefined;
  if (node.lifetime !== 'scoped') return !node.retired;
  if (scope.slots[node.slot] !== frame) return false;
  scope.slots[node.slot] = undefined;
  return !node.retired;
}

function succeed(service: unknown, frame: Frame): unknown {
  const { scope, pending } = frame;
  const node = adopt(scope.table, frame.node as Node);
  if (!land(frame, node)) return service;
  if (node.lifetime === 'singleton') {
    node.value = service;
    node.built = true;
    return service;
  }
  if (node.lifetime === 'scoped') fillSlot(scope, node, node, service);
  if (!pending) warmUp(node, service);
  return service;
}

/** Ends a build that has failed, so that the next to ask builds anew. */
export function abandon(frame: Frame, error: unknown): void {
  frame.failed = true;
  const failures = frame.startup?.failures;
  if (failures && !failures.has(error)) failures.set(error, pathOf(frame));
  land(frame, adopt(frame.scope.table, frame.node as Node));
}

export function fail(error: unknown, frame: Frame): never {
  abandon(frame, error);
  throw error;
}
