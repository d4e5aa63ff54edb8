// Reads the paths of errors off frames.
import type { Key } from '../keys.js';
import type { Frame } from './frame.js';

/** The keys that led to `innermost`, outermost first, then `last`. */
export function pathOf(innermost: Frame | undefined, ...last: Key[]): Key[] {
  const keys: Key[] = [];
  for (let frame = innermost; frame; frame = frame.parent) {
    if (frame.node && frame.named) keys.push(frame.node.key);
  }
  return [...keys.reverse(), ...last];
}

/** If `target` waits for `asker`, however indirectly: the keys from after `target` down to `asker`. */
export function waitingChain(target: Frame, asker: Frame): Key[] | undefined {
  // Nearly always nobody has joined the asker's builds, and a walk up its parents settles it.
  let plain: Frame | undefined = asker;
  while (plain && plain !== target && !plain.waiters) plain = plain.parent;
  if (!plain) return undefined;
  const waitsFor = new Map<Frame, Frame | undefined>([[asker, undefined]]);
  for (const frame of waitsFor.keys()) {
    for (const waiter of [frame.parent, ...(frame.waiters ?? [])]) {
      if (waiter && !waitsFor.has(waiter)) waitsFor.set(waiter, frame);
    }
  }
  if (!waitsFor.has(target)) return undefined;
  const keys: Key[] = [];
  for (let frame = waitsFor.get(target); frame; frame = waitsFor.get(frame)) {
    if (frame.named && frame.node) keys.push(frame.node.key);
  }
  return keys;
}
