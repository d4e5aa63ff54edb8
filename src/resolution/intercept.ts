// Runs a provider inside its interceptors, which may call it several times or never, and may not wait for it.
import { nameOf } from '../base/keys.js';
import { failedWith } from '../base/outcome.js';
import { attempt, pendingOf } from '../base/pending.js';
import type { Outcome } from '../base/public-types.js';
import { call, isAsyncResult, isPromise } from '../providers/call.js';
import type { FunctionInfo } from '../providers/function-info.js';
import { replacedByInterceptor } from '../scope/errors.js';
import type { BuildFrame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { runInFrame } from '../scope/running.js';
import { discard, discardLate } from './track-or-dispose.js';

/** The results of a provider's runs in one build. One that the interceptors have gone on without must be disposed. */
class ProviderResults {
  latest: unknown = undefined;
  private readonly arrived: unknown[] = [];
  /** Promises of other libraries. Such a promise may run its work again at each `then`, so it is left alone if possible. */
  private readonly unwatched: Promise<unknown>[] = [];
  /** Set when the interceptors have ended: what to tell the disposer of an instance that arrives afterwards. */
  private lateOutcome: (() => Outcome) | undefined = undefined;

  constructor(private readonly build: BuildFrame) {}

  add(result: unknown, isAsync: boolean): unknown {
    if (!isAsync) this.arrive(result);
    else if (result instanceof Promise || this.lateOutcome) this.watch(result as Promise<unknown>);
    else this.unwatched.push(result as Promise<unknown>);
    return (this.latest = result);
  }

  /** The interceptors have given `service`, after waiting. It may wrap what has arrived, but not what is still to come. */
  replaceLate(service: unknown): unknown {
    this.lateOutcome = () => failedWith(replacedByInterceptor(this.build.binding.key));
    return service;
  }

  /** The interceptors have failed, so nothing that the provider made is used. */
  discardAll(error: unknown): unknown {
    this.lateOutcome = () => failedWith(error);
    for (const promise of this.unwatched) this.watch(promise);
    if (this.arrived.length === 0) throw error;
    const [newest, ...others] = [...new Set(this.arrived)].reverse();
    for (const instance of others) discardLate(this.build, instance, error);
    return discard(this.build, newest, error);
  }

  private watch(promise: Promise<unknown>): void {
    // A rejection is the interceptors' to handle.
    Promise.resolve(promise).then(
      (instance) => this.arrive(instance),
      () => {},
    );
  }

  private arrive(instance: unknown): void {
    if (this.lateOutcome) discardLate(this.build, instance, this.lateOutcome().error);
    else this.arrived.push(instance);
  }
}

export function callIntercepted(build: BuildFrame, provider: FunctionInfo, args: unknown[]): unknown {
  const { key, lifetime } = build.binding;
  const description = { key, lifetime, path: pathOf(build).map(nameOf) };
  const results = new ProviderResults(build);
  let next = (): unknown => {
    const result = runInFrame(build, () => call(provider, args));
    return results.add(result, isAsyncResult(provider, result));
  };
  for (const interceptor of [...build.scope.table.interceptors()].reverse()) {
    const inner = next;
    next = () => interceptor(description, inner);
  }
  let isAsync = false;
  return attempt(
    () => {
      const result = runInFrame(build, next);
      isAsync = result === results.latest ? isAsyncResult(provider, result) : isPromise(result);
      return isAsync ? pendingOf(result as Promise<unknown>) : result;
    },
    // A synchronous result may be a wrapper round the provider's promise, or round `next` itself.
    (service) => (isAsync ? results.replaceLate(service) : service),
    (error) => results.discardAll(error),
  );
}
