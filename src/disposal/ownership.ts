// Decides who disposes an object. A provider may return something that isn't its own, such as a singleton or a value:
// it "hands it back". Its detected disposer must then be left to the real owner.
//
// There are two places to look. A scope and its ancestors know their own objects. Objects that other containers can get
// at, which are singletons and a root's values, are also marked for the whole process. A request's objects aren't marked,
// so two requests that take the same object from a pool each dispose it.
import { closest } from '../base/ancestors.js';
import { detectDisposer, type Disposer } from '../base/disposers.js';
import { isMarkedOwned, markOwned, unmarkOwned } from '../base/owned-objects.js';
import type { Binding } from '../bindings/binding.js';
import type { BindingTable } from '../bindings/table.js';
import { hasHooks } from '../registry/registration.js';
import { Disposable, DisposableDetails, isTracked, ownersOf, track } from '../scope/disposables.js';
import { type BuildFrame, currentBinding, type Frame } from '../scope/frame.js';
import { DISPOSING, extrasOf, type Scope } from '../scope/scope.js';
import { hasAsValue } from '../scope/values.js';

/** The instance's own way to be disposed. A class is searched once, on its first instance. */
export function ownDisposer(binding: Binding, instance: unknown): Disposer | undefined {
  const { provider, options } = binding.registration;
  if (provider?.info.style !== 'new' || options.schema) return detectDisposer(instance);
  if (binding.classDisposer === undefined) binding.classDisposer = detectDisposer(instance) ?? null;
  return binding.classDisposer ?? undefined;
}

/** Whether a disposable object that a provider returned in `from` has an owner already. */
export function isOwned(object: object, from: Scope): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if (scope.container === object || hasAsValue(scope, object) || scope.extras?.leftAlone?.has(object)) return true;
    // All that a root tracks is marked.
    if (scope.parent && scope.state < DISPOSING && isTracked(scope, object)) return true;
  }
  for (let table: BindingTable | undefined = from.table; table; table = table.parent) {
    if (table.registry.borrowed.hasObject(object)) return true;
  }
  return isMarkedOwned(object);
}

/** Whether the object's owner went away during the build, by a change or by a shutdown that stopped waiting. */
function wasOwned(object: object, build: BuildFrame): boolean {
  const isDisrupted = build.isDropped || build.scope.state >= DISPOSING || currentBinding(build).isInvalid;
  if (!isDisrupted) return false;
  if (build.dependencies?.includes(object) || build.received?.includes(object)) return true;
  // If the same provider returned it before, it comes from a pool, and this is a new acquisition.
  const isAnothers = ({ binding }: Disposable): boolean => binding?.source !== build.binding.source;
  return !!closest(build.scope, (scope) => scope.state >= DISPOSING && ownersOf(scope, object).some(isAnothers));
}

function isHandedBack(object: object, build: BuildFrame): boolean {
  if (isOwned(object, build.scope) || wasOwned(object, build)) return true;
  // No scope tracks the transients that are the caller's.
  return !build.disposalScope && !!build.transients?.some(({ instance }) => instance === object);
}

/**
 * What it takes to dispose a newly built instance, if anything. `decorated` is what consumers get. There is also a
 * result, with no hooks, for a disposable object that must be left alone: it keeps others from disposing that.
 */
export function createDisposable(build: BuildFrame, instance: unknown, decorated: unknown): Disposable | undefined {
  const { binding } = build;
  const { registration } = binding;
  const { stop, abort, start, dispose } = registration.options;
  const isService = registration.kind === 'service';
  const detected = isService ? ownDisposer(binding, instance) : undefined;
  const isHooked = isService && hasHooks(registration.options);
  const hasWrapper = decorated !== instance && detectDisposer(decorated) !== undefined;
  if (!detected && !isHooked && !hasWrapper) return undefined;

  const isOwn = detected !== undefined && (dispose !== undefined || !isHandedBack(instance as object, build));
  if (!isOwn && !isHooked && !hasWrapper) return undefined;
  const disposer = isService ? (dispose ?? (isOwn && detected)) || undefined : undefined;
  const disposable = new Disposable(binding, instance, disposer);
  const isPlain = binding.lifetime === 'scoped' && build.scope.parent && disposer && !abort && !hasWrapper;
  if (isPlain) return disposable;

  const objects = [...(isOwn ? [instance] : []), ...(hasWrapper ? [decorated] : [])] as object[];
  const details = (disposable.details = new DisposableDetails(registration, objects));
  details.needsStart = !!start;
  details.needsStop = !!stop && !start;
  details.needsAbort = !!abort;
  if (binding.lifetime === 'transient') details.builtBy = build;
  return disposable;
}

/** Whether a provider of another scope asked for the instance, and so may hand it back. */
function isForAnotherScope(build: BuildFrame, scope: Scope): boolean {
  return !!closest<Frame>(build, (frame) => frame.scope !== scope);
}

/** Makes `scope` the owner of a new instance. */
export function takeOwnership(scope: Scope, disposable: Disposable, build: BuildFrame): void {
  const { details, disposer } = disposable;
  if (!details) return track(scope, disposable);
  const { lifetime } = build.binding;
  if (lifetime === 'transient' && !disposer && !details.needsAbort && !build.cachedConsumer?.isBuilding) {
    // A long-lived scope may be asked for any number of these.
    for (const object of details.objects) (extrasOf(scope).leftAlone ??= new WeakSet()).add(object);
    return;
  }
  details.isMarked =
    lifetime === 'singleton' || !scope.parent || (!!details.builtBy && isForAnotherScope(build, scope));
  if (details.isMarked) details.objects.forEach(markOwned);
  track(scope, disposable);
}

/** Called just before the disposer, which may return the object to a pool that hands it straight to someone else. */
export function endOwnership({ details }: Disposable): void {
  if (!details?.isMarked) return;
  details.isMarked = false;
  details.objects.forEach(unmarkOwned);
}
