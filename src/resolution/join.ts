// Lets a caller share an async build that is in flight, so that the service isn't built twice.
import { appended } from '../base/lists.js';
import { inCurrentContext, type Pending, whenSettled } from '../base/pending.js';
import { circular } from '../bindings/errors.js';
import { notReady } from '../scope/errors.js';
import type { BuildFrame, Frame } from '../scope/frame.js';
import { lateReaderOf, pathOf, waitingChain } from '../scope/paths.js';

/** workerd has this global whatever its compatibility flags. */
const IS_WORKERD = /* @__PURE__ */ Reflect.has(globalThis, 'WebSocketPair');

/**
 * workerd cancels as hung a request that waits for a promise of its own which another request is to resolve. So there,
 * the request that begins a build makes the promise for those who may join it. Other hosts are spared that cost.
 */
export function prepareForJoining(build: BuildFrame): void {
  if (IS_WORKERD && build.binding.lifetime !== 'transient') build.settled = whenSettled(build.pending as Pending);
}

export function join(inFlight: BuildFrame, caller: Frame): unknown {
  const { key } = inFlight.binding;
  const chain = waitingChain(inFlight, caller);
  if (chain) throw circular([...pathOf(inFlight), ...chain, key]);
  if (!caller.canWait) throw notReady(key, pathOf(caller, key), lateReaderOf(caller));
  caller.startup?.joinedBuilds.push(inFlight);
  inFlight.waiters = appended(inFlight.waiters, caller);
  return inCurrentContext(inFlight.pending as Pending, inFlight.settled);
}
