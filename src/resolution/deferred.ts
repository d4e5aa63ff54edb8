// The dependencies that resolve something later: `lazy` and factories. Each is handed the interpreter's
// function that does the resolving.
import type { Callable } from '../base/arguments.js';
import type { Dependency } from '../base/dependency.js';
import type { Injectable } from '../providers/injectable.js';
import type { Registration } from '../registry/registration.js';
import type { Frame, ReadFrame } from '../scope/frame.js';
import { beginLateRead } from '../scope/reads.js';
import { assertUsable } from '../scope/refresh.js';
import { DISPOSING, extrasOf } from '../scope/scope.js';
import type { LateReader } from './deps-object.js';

export function lazyGetter(dependency: Dependency, holder: Frame, readLate: LateReader): () => unknown {
  extrasOf(holder.scope).readsLate = true;
  return () => readLate(holder, dependency);
}

export function createFactory(
  { value, provider }: Registration,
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
