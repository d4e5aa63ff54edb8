// `dispose`: checks the options, and holds the shutdown to its deadlines.
import { isSet, watchDeadline, type Deadline } from '../base/deadline.js';
import { checkOptions } from '../base/options.js';
import { failedWith, SUCCEEDED } from '../base/outcome.js';
import { cutOff } from '../lifecycle/cut-off.js';
import { shutDown } from '../lifecycle/shutdown.js';
import { DISPOSED, extrasOf, type Scope } from '../scope/scope.js';
import { hooksWithin } from '../scope/work.js';
import { attachToParent } from '../scope/tree.js';

interface Options extends Deadline {
  readonly error?: unknown;
  readonly disposerTimeout?: number;
  readonly concurrent?: boolean;
}

/** A scope's fork has hidden ancestors of its own, so it is disposed as part of the topmost. */
function scopeToDispose(from: Scope): Scope {
  let scope = from;
  for (; scope.extras?.ownsParent; scope = scope.parent as Scope) if (!scope.closed) attachToParent(scope);
  return scope;
}

/** Bounds the disposers that are still to come, and those that are running already. */
function limitDisposers(scope: Scope, timeout: number): void {
  const extras = extrasOf(scope);
  extras.disposerTimeLimit = Math.min(extras.disposerTimeLimit, timeout);
  if (!scope.closed && !extras.newestChild && scope.workCount === 0) return;
  for (const hook of hooksWithin(scope)) if (hook.phase === 'dispose') hook.limitTo(timeout);
}

function disposeWithOptions(from: Scope, given: unknown): Promise<void> {
  const options: Options = checkOptions(given, ['error', 'signal', 'timeout', 'disposerTimeout', 'concurrent']);
  const { error, signal, concurrent, disposerTimeout = Infinity } = options;
  const scope = scopeToDispose(from);
  const outcome = error === undefined ? SUCCEEDED : failedWith(error);
  if (disposerTimeout !== Infinity && scope.state !== DISPOSED) limitDisposers(scope, disposerTimeout);
  if (!isSet(options)) return shutDown(scope, outcome, concurrent);
  const stopWatching = watchDeadline(options, (isTimeout) => cutOff(scope, isTimeout, signal?.reason));
  return shutDown(scope, outcome, concurrent).finally(stopWatching);
}

export function dispose(scope: Scope, options: unknown): Promise<void> {
  if (options === undefined) return shutDown(scopeToDispose(scope), SUCCEEDED);
  try {
    return disposeWithOptions(scope, options);
  } catch (error) {
    return Promise.reject(error);
  }
}
