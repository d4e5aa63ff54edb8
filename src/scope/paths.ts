// Reads the paths of errors off frames.
import type { Key } from '../base/keys.js';
import { NONE } from '../base/lists.js';
import { BuildFrame, type Frame } from './frame.js';

/** The keys that led to `innermost`, outermost first, then `last`. */
export function pathOf(innermost: Frame | undefined, ...last: Key[]): Key[] {
  const keys: Key[] = [];
  for (let frame = innermost; frame; frame = frame.parent) {
    if (frame.binding && frame.isInPath) keys.push(frame.binding.key);
  }
  return [...keys.reverse(), ...last];
}

function waitersOf(frame: Frame): readonly Frame[] {
  return (frame instanceof BuildFrame && frame.waiters) || NONE;
}

/** If `target` waits for `caller`, however indirectly: the keys from after `target` down to `caller`. */
export function waitingChain(target: BuildFrame, caller: Frame): Key[] | undefined {
  // Nearly always nobody has joined the caller's builds, and a walk up its parents settles it.
  let ancestor: Frame | undefined = caller;
  while (ancestor && ancestor !== target && waitersOf(ancestor).length === 0) ancestor = ancestor.parent;
  if (!ancestor) return undefined;
  const waitsFor = new Map<Frame, Frame | undefined>([[caller, undefined]]);
  for (const frame of waitsFor.keys()) {
    for (const waiter of [frame.parent, ...waitersOf(frame)]) {
      if (waiter && !waitsFor.has(waiter)) waitsFor.set(waiter, frame);
    }
  }
  if (!waitsFor.has(target)) return undefined;
  const keys: Key[] = [];
  for (let frame = waitsFor.get(target); frame; frame = waitsFor.get(frame)) {
    if (frame.isInPath && frame.binding) keys.push(frame.binding.key);
  }
  return keys;
}

/** The built service whose deps object, `lazy` function or factory is making the read that `frame` is part of. */
export function lateReaderOf(frame: Frame): Key | undefined {
  let read: Frame | undefined = frame;
  while (read instanceof BuildFrame) read = read.parent;
  return read?.isInPath ? read.binding?.key : undefined;
}
