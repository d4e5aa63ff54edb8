// Runs the user's functions for one build, in order: provider, schema, `init`, decorators.
import { detectDisposer } from '../base/disposers.js';
import { record } from '../base/keys.js';
import { after, attempt, isPending, pendingOf } from '../base/pending.js';
import { call, isAsyncResult } from '../providers/call.js';
import { callDestructuring } from '../providers/destructuring.js';
import type { Injectable } from '../providers/injectable.js';
import { applySchema } from '../registry/schema.js';
import type { BuildFrame, Frame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { beginSideCall } from '../scope/reads.js';
import { runInFrame, swapRunningFrame } from '../scope/running.js';
import { type LateReader, providerDeps } from './deps-object.js';
import { callIntercepted } from './intercept.js';
import { discard, trackOrDiscard } from './track-or-dispose.js';

/** The arguments of a function, from the values of its needs. */
export function argumentsOf(injectable: Injectable, values: unknown[], frame: Frame, readLate: LateReader): unknown[] {
  if (injectable.takes === 'list') return values;
  if (injectable.takes === 'pattern') return [record(injectable.names as string[], values)];
  return [providerDeps(frame, injectable, values, readLate)];
}

/** `values` are those of all the registration's needs, the provider's first. Gives a `Pending` if it is async. */
export function callProvider(build: BuildFrame, values: unknown[], readLate: LateReader): unknown {
  const provider = build.binding.registration.provider as Injectable;
  const own = values.length === provider.needs.length ? values : values.slice(0, provider.needs.length);
  if (build.scope.table.interceptors().length > 0)
    return callIntercepted(build, provider.info, argumentsOf(provider, own, build, readLate));
  const outer = swapRunningFrame(build);
  try {
    const { takes, info } = provider;
    const result =
      takes === 'pattern' ? callDestructuring(provider, own) : call(info, argumentsOf(provider, own, build, readLate));
    return isAsyncResult(info, result) ? pendingOf(result) : result;
  } finally {
    swapRunningFrame(outer);
  }
}

function trackUndecorated(instance: unknown, build: BuildFrame): unknown {
  return trackOrDiscard(build, instance, instance);
}

/** Has a provider's result tracked, when there is nothing else to do with it. */
export function trackResult(build: BuildFrame, result: unknown): unknown {
  return isPending(result) ? after(result, trackUndecorated, undefined, build) : trackOrDiscard(build, result, result);
}

/** Runs what follows the provider, and has the instance tracked. */
export function completeInstance(build: BuildFrame, result: unknown, values: unknown[], readLate: LateReader): unknown {
  const { init, decorators, options } = build.binding.registration;
  if (!options.schema && !init && decorators.length === 0) return trackResult(build, result);
  return after(result, checkAndDecorate.bind(undefined, build, values, readLate));
}

function checkAndDecorate(build: BuildFrame, values: unknown[], readLate: LateReader, made: unknown): unknown {
  const { options, provider, init, decorators, kind } = build.binding.registration;
  // `start()` has given up on the build.
  if (build.failure) return discard(build, made, build.failure.error);
  // A value met its schema when it was registered.
  const schema = kind === 'service' ? options.schema : undefined;
  let toDispose = made;
  let offset = kind === 'factory' ? 0 : (provider?.needs.length ?? 0);
  const apply = (injectable: Injectable, service: unknown): unknown => {
    const own = values.slice(offset, (offset += injectable.needs.length));
    const args = [service, ...argumentsOf(injectable, own, build, readLate)];
    const { info } = injectable;
    const result = runInFrame(build, () => call(info, args));
    // With `async: false` the service looks like a promise, and so does a wrapper of it. What `init` gives may be a real one.
    const isTakenAsItIs = options.async === false && !info.isAsync && (injectable !== init || result === service);
    return !isTakenAsItIs && isAsyncResult(info, result) ? pendingOf(result) : result;
  };
  return attempt(
    () => {
      const service = schema
        ? runInFrame(beginSideCall(build, true), () => applySchema(schema, made, () => pathOf(build)))
        : made;
      // A schema's copy of an object may lack the method that disposes it.
      if (options.dispose || detectDisposer(service) || !detectDisposer(made)) toDispose = service;
      let result = init ? after(apply(init, service), () => service) : service;
      for (const decorator of decorators) result = after(result, (inner) => apply(decorator, inner));
      return result;
    },
    (decorated) => trackOrDiscard(build, toDispose, decorated),
    (error) => discard(build, toDispose, error),
  );
}
