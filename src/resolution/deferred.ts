// The dependencies that resolve something later: `lazy`, `ambient` and factories. Each is handed the interpreter's
// function that does the resolving.
import type { Callable } from '../base/arguments.js';
import { type Dependency, isOptional, keyOf } from '../base/dependency.js';
import { ContainerError } from '../base/errors.js';
import type { Injectable } from '../providers/injectable.js';
import type { Registration } from '../registry/registration.js';
import { noActiveScope } from '../scope/errors.js';
import type { Frame, ReadFrame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { beginLateRead } from '../scope/reads.js';
import { assertUsable, refresh } from '../scope/refresh.js';
import { currentFrame } from '../scope/running.js';
import { DISPOSED, DISPOSING, extrasOf, type Root, Scope } from '../scope/scope.js';
import type { LateReader } from './deps-object.js';

export function lazyGetter(dependency: Dependency, holder: Frame, readLate: LateReader): () => unknown {
  extrasOf(holder.scope).readsLate = true;
  return () => readLate(holder, dependency);
}

function activeScope(root: Root): Scope | undefined {
  const active = root.context?.getStore();
  // Forks share a context, and one must not see the other's scopes.
  return active instanceof Scope && active.root === root ? active : root.fallbackScope;
}

export function ambientGetter(
  dependency: Dependency,
  root: Root,
  read: (scope: Scope, dependency: Dependency) => unknown,
): () => unknown {
  if (isOptional(dependency)) return () => readIfAvailable(activeScope(root), dependency, read);
  return () => {
    const scope = activeScope(root);
    if (scope) return read(scope, dependency);
    const key = keyOf(dependency) ?? 'dependency';
    throw noActiveScope(key, pathOf(currentFrame(), key));
  };
}

/** A disposer or a timer may run while its scope is being disposed, or after that. What is gone by then is absent. */
function readIfAvailable(
  scope: Scope | undefined,
  dependency: Dependency,
  read: (scope: Scope, dependency: Dependency) => unknown,
): unknown {
  if (scope) refresh(scope);
  if (!scope || scope.state === DISPOSED) return undefined;
  if (scope.state < DISPOSING) return read(scope, dependency);
  try {
    return read(scope, dependency);
  } catch (error) {
    if (error instanceof ContainerError && (error.code === 'DISPOSED' || error.code === 'NOT_READY')) return undefined;
    throw error;
  }
}

export function createFactory(
  { provider, value }: Registration,
  holder: Frame,
  callForCaller: (injectable: Injectable, read: ReadFrame, extraArguments: unknown[]) => unknown,
): { create: Callable } {
  extrasOf(holder.scope).readsLate = true;
  return {
    create(...args) {
      assertUsable(holder.scope, DISPOSING);
      return provider
        ? callForCaller(provider, beginLateRead(holder), args)
        : Reflect.construct(value as Callable, args);
    },
  };
}
