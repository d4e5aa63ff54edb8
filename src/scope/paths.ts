// Reads the paths of errors off frames.
import { closest, withAncestors } from '../base/ancestors.js';
import type { Key } from '../base/keys.js';
import { NONE, trail } from '../base/lists.js';
import type { Binding } from '../bindings/binding.js';
import { BuildFrame, type Frame } from './frame.js';

function keysOf(frames: readonly Frame[]): Key[] {
  return frames.filter(({ binding, isInPath }) => binding && isInPath).map(({ binding }) => (binding as Binding).key);
}

/** The keys that led to `innermost`, outermost first, then `last`. */
export function pathOf(innermost: Frame | undefined, ...last: Key[]): Key[] {
  return [...keysOf(withAncestors(innermost)), ...last];
}

function waitersOf(frame: Frame): readonly Frame[] {
  return (frame instanceof BuildFrame && frame.waiters) || NONE;
}

/** If `target` waits for `caller`, however indirectly: the keys from after `target` down to `caller`. */
export function waitingChain(target: BuildFrame, caller: Frame): Key[] | undefined {
  // Nearly always nobody has joined the caller's builds, and a walk up its parents settles it.
  if (!closest(caller, (frame) => frame === target || waitersOf(frame).length > 0)) return undefined;
  const waitsFor = new Map<Frame, Frame | undefined>([[caller, undefined]]);
  for (const frame of waitsFor.keys()) {
    for (const waiter of [frame.parent, ...waitersOf(frame)]) {
      if (waiter && !waitsFor.has(waiter)) waitsFor.set(waiter, frame);
    }
  }
  return waitsFor.has(target) ? keysOf(trail(waitsFor, target).slice(1)) : undefined;
}

/** The built service whose deps object, `lazy` function or factory is making the read that `frame` is part of. */
export function lateReaderOf(frame: Frame): Key | undefined {
  const read = closest(frame, (each) => !(each instanceof BuildFrame));
  return read?.isInPath ? read.binding?.key : undefined;
}
