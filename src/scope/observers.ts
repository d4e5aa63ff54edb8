// Tells observers of each step: a build, or a `start`, `stop` or dispose hook.
import { type Key, nameOf } from '../base/keys.js';
import type { Lifetime, Outcome, StepEvent } from '../base/public-types.js';
import { isPromise } from '../providers/call.js';
import type { Frame } from './frame.js';
import { runInFrame } from './running.js';
import { extrasOf, reportAtDisposal, type Scope } from './scope.js';
import { ancestorAt, attachToParent } from './tree.js';

/** Tells the observers how a step ended. Only its first call counts. */
export type EndStep = (outcome: Outcome) => void;

export function isObserved(scope: Scope): boolean {
  return scope.table.observers().length > 0;
}

/** Calls an observer, which must not change an outcome. The container that it was added to reports its first error. */
function callSafely(home: Scope, observer: object, frame: Frame | undefined, fn: () => unknown): unknown {
  const report = (error: unknown): void => {
    const failed = (extrasOf(home).failedObservers ??= new Set());
    if (failed.has(observer)) return;
    failed.add(observer);
    reportAtDisposal(home, error);
    attachToParent(home);
  };
  try {
    const result = frame ? runInFrame(frame, fn) : fn();
    if (isPromise(result)) result.then(undefined, report);
    return result;
  } catch (error) {
    return report(error);
  }
}

/** `keys` is the path, which ends with the service's key. The observers run in `frame`, if there is one. */
export function beginStep(
  scope: Scope,
  phase: StepEvent['phase'],
  lifetime: Lifetime,
  keys: readonly Key[],
  frame?: Frame,
): EndStep {
  const endings: EndStep[] = [];
  for (const { observer, level } of scope.table.observers()) {
    const home = ancestorAt(scope, level);
    const path = keys.map(nameOf);
    const onEnd = callSafely(home, observer, frame, () =>
      observer({ phase, key: path.at(-1) as string, lifetime, path }),
    );
    // The first observer is outermost, so it is the last to hear of the end.
    if (typeof onEnd === 'function')
      endings.unshift((outcome) => callSafely(home, observer, frame, () => onEnd({ ...outcome })));
  }
  return (outcome) => endings.splice(0).forEach((end) => end(outcome));
}
