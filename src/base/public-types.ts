// The plain types that both the engine and its users name.
import type { Key } from '../types/dependencies.js';

/** How long a service lives: one for the container, one for each scope, or a new one each time. */
export type Lifetime = 'singleton' | 'scoped' | 'transient';

/** How a piece of work ended. A disposer gets its scope's, so that a transaction can commit or roll back. */
export interface Outcome {
  /** Whether the scope's work failed or was cut off, `dispose` was given an error, or an earlier disposer failed. */
  readonly failed: boolean;
  /** What it failed with. */
  readonly error: unknown;
}

/** Carries the active scope across `await`. `AsyncLocalStorage` fits. */
export interface Context {
  run<R>(store: unknown, fn: () => R): R;
  getStore(): unknown;
}

/** The part of `AbortSignal` that Mortise uses. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** One run of a provider, as an interceptor sees it. */
export interface Build {
  /** The key that is being built, as it was registered. */
  readonly key: Key;
  readonly lifetime: Lifetime;
  /** The names that led here, outermost first, ending with this key's. */
  readonly path: readonly string[];
}

export type Interceptor = (build: Build, next: () => unknown) => unknown;

/** What an observer is told when a step begins. */
export interface StepEvent {
  phase: 'build' | 'start' | 'stop' | 'dispose';
  key: string;
  lifetime: Lifetime;
  path: readonly string[];
}
