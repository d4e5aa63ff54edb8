// The reasons to refuse a dependency before anything is built for it.
import type { Binding } from '../bindings/binding.js';
import { captive, circular } from '../bindings/errors.js';
import type { Registration } from '../registry/registration.js';
import { disposedError, notReady, tooDeep } from '../scope/errors.js';
import { BuildFrame, capturingBuild, type Frame, MAX_DEPTH } from '../scope/frame.js';
import { lateReaderOf, pathOf } from '../scope/paths.js';
import { DISPOSING, type Scope } from '../scope/scope.js';

/** Refuses to let a root's singleton keep something that belongs to a scope. */
export function assertNotCaptive(binding: Binding, caller: Frame): void {
  const { key, lifetime, registration, table } = binding;
  const isScopeSingleton = lifetime === 'singleton' && table.level > 0 && registration.kind === 'service';
  if (lifetime !== 'scoped' && !isScopeSingleton) return;
  const consumer = capturingBuild(caller)?.binding;
  if (consumer) throw captive(consumer.key, pathOf(caller, key));
}

export function isKnownAsync({ decorators, kind, init, provider }: Registration): boolean {
  if ((kind === 'service' && provider?.info.isAsync) || init?.info.isAsync) return true;
  // Nearly every list is empty, and V8 is slow to call `some` even then.
  return decorators.length > 0 && decorators.some((decorator) => decorator.info.isAsync);
}

export function assertBuildable(binding: Binding, scope: Scope, caller: Frame): void {
  const { key, registration } = binding;
  for (let frame: Frame | undefined = caller; frame; frame = frame.parent) {
    const isSame = frame.binding === binding && frame.scope === scope;
    if (isSame && frame instanceof BuildFrame && frame.isBuilding) throw circular(pathOf(caller, key));
  }
  if (caller.depth >= MAX_DEPTH) throw tooDeep(key, pathOf(caller, key));
  if (scope.state >= DISPOSING && (registration.kind === 'service' || registration.decorators.length)) {
    throw disposedError(scope, pathOf(caller, key));
  }
  if (!caller.canWait && isKnownAsync(registration)) throw notReady(key, pathOf(caller, key), lateReaderOf(caller));
}
