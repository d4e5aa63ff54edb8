// Runs a provider inside its interceptors, which may call it several times or never, and may not wait for it.
import { nameOf } from '../base/keys.js';
import { attempt, pendingOf } from '../base/pending.js';
import { call, isAsyncResult, isPromise } from '../providers/call.js';
import type { FunctionInfo } from '../providers/function-info.js';
import { replacedByInterceptor } from '../scope/errors.js';
import type { BuildFrame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { runInFrame } from '../scope/running.js';
import { discard, discardLate } from './track-or-dispose.js';

export function callIntercepted(build: BuildFrame, provider: FunctionInfo, args: unknown[]): unknown {
  const { key, lifetime } = build.binding;
  const description = { key, lifetime, path: pathOf(build).map(nameOf) };
  /** What the provider's runs have made. An instance that the interceptors go on without must be disposed. */
  const arrived: unknown[] = [];
  /** Promises of other libraries. Such a promise may run its work again at each `then`, so it is left alone if possible. */
  const unwatched: Promise<unknown>[] = [];
  /** Set when the interceptors have ended: the error for the disposer of an instance that arrives afterwards. */
  let lateError: (() => unknown) | undefined;
  let latest: unknown;
  let isAsync = false;

  const arrive = (instance: unknown): unknown =>
    lateError ? discardLate(build, instance, lateError()) : arrived.push(instance);
  // A rejection is the interceptors' to handle.
  const watch = (promise: Promise<unknown>): unknown => Promise.resolve(promise).then(arrive, () => {});

  let next = (): unknown => {
    const result = runInFrame(build, () => call(provider, args));
    if (!isAsyncResult(provider, result)) arrive(result);
    else if (result instanceof Promise || lateError) watch(result);
    else unwatched.push(result);
    return (latest = result);
  };
  for (const interceptor of [...build.scope.table.interceptors()].reverse()) {
    const inner = next;
    next = () => interceptor(description, inner);
  }

  return attempt(
    () => {
      const result = runInFrame(build, next);
      isAsync = result === latest ? isAsyncResult(provider, result) : isPromise(result);
      return isAsync ? pendingOf(result as Promise<unknown>) : result;
    },
    (service) => {
      // A synchronous result may be a wrapper round the provider's promise, or round `next` itself. One that was waited
      // for may wrap what has arrived, but not what is still to come.
      if (isAsync) lateError = () => replacedByInterceptor(key);
      return service;
    },
    (error) => {
      lateError = () => error;
      unwatched.forEach(watch);
      if (arrived.length === 0) throw error;
      const [newest, ...others] = [...new Set(arrived)].reverse();
      others.forEach(arrive);
      return discard(build, newest, error);
    },
  );
}
