// What becomes of a service at the end of its build: held for release, left to the caller, or released at once.
import { claim, SUCCEEDED } from '../disposal.js';
import type { Node } from '../link/node.js';
import { abandon } from './conclude.js';
import { cutOff, disposeFailed } from './faults.js';
import { Frame } from './frame.js';
import { hold, Holding, holdingOf, releaseEach } from './holdings.js';
import { after, type Pending, pendingOf, thrower } from './pending.js';
import { occupy, RELEASING, type Scope, takeOff, touchDown } from './scope.js';
import { sync } from './sync.js';

function isClosed(scope: Scope): boolean {
  sync(scope);
  return scope.state >= RELEASING;
}

/** Returns `exposed`, unless shutdown has stopped waiting for it. */
export function keep(frame: Frame, service: unknown, exposed: unknown): unknown {
  const { scope, keeper } = frame;
  const node = frame.node as Node;
  if (node.recipe.kind !== 'service') {
    // A provider that hands back a decorated value must not close it through the wrapper.
    if (exposed !== service) claim(exposed);
    return exposed;
  }
  if (frame.pending && (isClosed(scope) || (keeper && isClosed(keeper)))) return discard(frame, service, cutOff());
  const holding = keeper && holdingOf(node, scope, service, exposed);
  if (holding) {
    if (node.lifetime === 'transient') holding.frame = frame;
    hold(keeper, holding);
  }
  return exposed;
}

/** Releases a service that nobody will get, then fails with `error`. */
export function discard(frame: Frame, service: unknown, error: unknown): unknown {
  const node = frame.node as Node;
  const scope = frame.keeper ?? frame.scope;
  const holding = node.recipe.kind === 'service' && holdingOf(node, frame.scope, service, service);
  if (!holding) throw error;
  const errors: unknown[] = [];
  const fail = (): never => {
    if (errors.length && isClosed(scope)) throw cutOff(disposeFailed(errors, SUCCEEDED));
    // The build's own error goes to its caller, so a disposer's is kept for `dispose()` to report.
    for (const each of errors) hold(scope, new Holding(undefined, undefined, thrower(each), undefined));
    throw error;
  };
  // It was never cached, and by the time that it is released the node may hold a new instance, which must stay.
  holding.node = undefined;
  // If the disposer closes the scope, what the service depends on must still outlast it.
  occupy(frame.scope, 1);
  const releasing = releaseEach(scope, [holding], { failed: true, error }, errors);
  occupy(frame.scope, -1);
  if (!releasing) return fail();
  // The build may end before its service is released, so a frame of its own stands for that.
  const cleanUp = new Frame(node, frame.scope, undefined, false);
  takeOff(cleanUp);
  cleanUp.failed = true;
  cleanUp.pending = after(pendingOf(releasing), () => {
    touchDown(cleanUp);
    cleanUp.pending = undefined;
    fail();
  }) as Pending;
  frame.startup?.builds.push(cleanUp);
  if (frame.pending) return cleanUp.pending;
  if (!frame.waits) throw error;
  // Only its asker waits for the release. To anyone else a synchronous service must not look async.
  abandon(frame, error);
  return cleanUp.pending;
}
