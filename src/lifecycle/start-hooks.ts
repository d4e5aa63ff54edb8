// The second half of `start()`: the `start` hooks.
import type { Callable } from '../base/arguments.js';
import type { Binding } from '../bindings/binding.js';
import { callHook, type HookCall } from '../disposal/hook-call.js';
import { stopInstance } from '../disposal/run.js';
import { type Disposable, type DisposableDetails, disposablesOf } from '../scope/disposables.js';
import { reportAtDisposal } from '../scope/scope.js';
import { runInHookOrder } from './hook-order.js';
import type { Startup } from './startup.js';

function needsStart({ binding, details }: Disposable): boolean {
  return !!details?.needsStart && !binding?.isInvalid && !binding?.isRolledBack;
}

function runStartHook(startup: Startup, instance: Disposable): Promise<void> | undefined {
  if (!startup.canContinue() || !needsStart(instance)) return undefined;
  const { scope } = startup;
  const details = instance.details as DisposableDetails;
  const { stop, start } = details.registration.options;
  details.needsStart = false;
  startup.hooked.push(instance);
  const onFailure = (error: unknown, wasGivenUp: boolean): void => {
    if (!wasGivenUp) startup.noteFailure(error, (instance.binding as Binding).key);
  };
  const onSuccess = (): void => {
    details.needsStop = !!stop;
    // Nobody is waiting any more, and the service has begun to take work.
    const isUnwanted = details.startCall?.wasGivenUp || details.isDisposed;
    if (isUnwanted) void stopInstance(scope, instance, (error) => reportAtDisposal(scope, error));
  };
  const argument = {
    get signal(): unknown {
      return startup.signal;
    },
  };
  const run = (): HookCall | undefined =>
    callHook(scope, instance, 'start', start as Callable, argument, { onFailure, onSuccess });
  // With no scope active, or a server would see the caller's scope in every request.
  const { context } = scope.root;
  const call = (details.startCall = context?.getStore() === undefined ? run() : context.run(undefined, run));
  if (call) startup.hookCalls.push(call);
  return call?.done;
}

/** Runs the hooks of the scope's own singletons, or of those that `isWanted`. Gives a promise only if there are any. */
export function runStartHooks(startup: Startup, isWanted: (binding: Binding) => boolean): Promise<void> | undefined {
  const { scope } = startup;
  const instances = disposablesOf(scope).filter((each) => needsStart(each) && isWanted(each.binding as Binding));
  if (instances.length === 0) return undefined;
  return runInHookOrder(scope, instances.reverse(), false, (instance) => runStartHook(startup, instance));
}
