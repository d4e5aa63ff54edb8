// `ambient`: a function that resolves in whichever scope is active when it is called. The helper brings this code with
// it, so an app that doesn't import `ambient` doesn't bundle it.
import { isOptional, keyOf, type Dependency } from '../base/dependency.js';
import { ContainerError } from '../base/errors.js';
import type { Key } from '../base/keys.js';
import { containerError, quote } from '../base/messages.js';
import type { Frame } from '../scope/frame.js';
import { pathOf } from '../scope/paths.js';
import { DISPOSED, DISPOSING, Root, Scope } from '../scope/scope.js';

/** The container's own functions. The helper may come from the other build of the package, which has separate state. */
interface Engine {
  resolveIn(scope: Scope, dependency: Dependency): unknown;
  refresh(scope: Scope): void;
  currentFrame(): Frame | undefined;
}

export type AmbientGetter = (dependency: Dependency, root: Root, engine: Engine) => () => unknown;

function activeScope(root: Root): Scope | undefined {
  const active = root.context?.getStore() as Scope | undefined;
  // Forks share a context, and one must not see the other's scopes.
  return active?.root === root ? active : root.fallbackScope;
}

function noActiveScope(key: Key, caller: Frame | undefined): ContainerError {
  const remedy =
    'Give the container a context, and call it inside withScope() or run() but not while a singleton is built; or use optional(key).';
  return containerError('SCOPE_REQUIRED', pathOf(caller, key), `No scope is active for ambient ${quote(key)}`, remedy);
}

/** A disposer or a timer may run while its scope is being disposed, or after that. What is gone by then is absent. */
function readIfAvailable(scope: Scope | undefined, dependency: Dependency, engine: Engine): unknown {
  if (scope) engine.refresh(scope);
  if (!scope || scope.state === DISPOSED) return undefined;
  if (scope.state < DISPOSING) return engine.resolveIn(scope, dependency);
  try {
    return engine.resolveIn(scope, dependency);
  } catch (error) {
    if (error instanceof ContainerError && (error.code === 'DISPOSED' || error.code === 'NOT_READY')) return undefined;
    throw error;
  }
}

export const ambientGetter: AmbientGetter = (dependency, root, engine) => {
  if (isOptional(dependency)) return () => readIfAvailable(activeScope(root), dependency, engine);
  return () => {
    const scope = activeScope(root);
    if (scope) return engine.resolveIn(scope, dependency);
    throw noActiveScope(keyOf(dependency) ?? 'dependency', engine.currentFrame());
  };
};
