// The errors that only a running container can raise.
import { ContainerError } from '../base/errors.js';
import type { Key } from '../base/keys.js';
import { bullets, containerError, messageOf, quote } from '../base/messages.js';
import type { Outcome } from '../base/public-types.js';
import type { Scope } from './scope.js';

export function disposedError(scope: Scope, path: readonly Key[]): ContainerError {
  const what = `The ${scope.parent ? 'scope' : 'container'} is disposed or being disposed`;
  const key = path.at(-1);
  const remedy = 'Finish the work before disposal, or use a new scope or container.';
  return containerError('DISPOSED', path, key ? `${what}, so it can't give ${quote(key)}` : what, remedy);
}

export function cutOffError(cause?: unknown): ContainerError {
  const message = 'Shutdown was aborted before this work ended. Give dispose() more time, or end the work sooner.';
  return new ContainerError('DISPOSED', message, cause === undefined ? {} : { cause });
}

export function disposeFailed(errors: readonly unknown[], outcome: Outcome): ContainerError {
  const message = `A stop hook or disposer failed; the rest still ran. See "errors":${bullets(errors.map(messageOf))}`;
  return new ContainerError('DISPOSE_FAILED', message, outcome.failed ? { errors, cause: outcome.error } : { errors });
}

/** `lateReader` is the built service that is reading, whose read can't wait however the service itself was resolved. */
export function notReady(key: Key, path: readonly Key[], lateReader?: Key): ContainerError {
  const remedy = lateReader
    ? `${quote(lateReader)} reads it after being built. Await resolveAsync(${quote(key)}) or start() first, or make it a declared dependency.`
    : 'Use resolveAsync, or await start() first if it is a singleton.';
  return containerError('NOT_READY', path, `${quote(key)} is async and hasn't settled`, remedy);
}

export function scopeRequired(key: Key, path: readonly Key[]): ContainerError {
  return containerError(
    'SCOPE_REQUIRED',
    path,
    `${quote(key)} is scoped`,
    'Resolve it from createScope() or withScope().',
  );
}

export function missingScopeValue(key: Key, path: readonly Key[]): ContainerError {
  const remedy = 'Pass it to createScope() or withScope(), or use optional(key).';
  return containerError('MISSING_SCOPE_VALUE', path, `This scope has no value for ${quote(key)}`, remedy);
}

export function tooDeep(key: Key, path: readonly Key[]): ContainerError {
  const remedy = 'Look for endless recursion, or await start(), which builds singletons without nesting.';
  return containerError('TOO_DEEP', path, `Builds are nested more than 256 deep at ${quote(key)}`, remedy);
}

export function replacedByInterceptor(key: Key): ContainerError {
  const what = `An interceptor went on without waiting for ${quote(key)}, so that instance is disposed`;
  return containerError('DISPOSED', [key], what, 'Return the result of next().');
}

export function releasedByAncestor(): ContainerError {
  const remedy = 'End the scope first, or use withScope().';
  return containerError(
    'DISPOSED',
    [],
    'release() on a parent took this instance from a scope that was still open',
    remedy,
  );
}

/** What a deadline can find still running. */
export type Overdue = 'build' | 'start' | 'stop' | 'dispose' | 'withScope' | 'start()';

const SUBJECTS: Record<Overdue, string> = {
  build: 'The build',
  start: 'The start hook',
  stop: 'The stop hook',
  dispose: 'The disposer',
  withScope: 'A withScope() call',
  'start()': 'start()',
};

/** `when` completes the sentence "It was still running …". */
export function timedOut(what: Overdue, path: readonly Key[], when: string): ContainerError {
  const subject = path.length ? `${SUBJECTS[what]} of ${quote(path.at(-1) as Key)}` : SUBJECTS[what];
  const force = what === 'stop' || what === 'dispose' ? ' An abort option can close it by force.' : '';
  return containerError(
    'TIMEOUT',
    path,
    `${subject} was still running ${when}`,
    `Find what it waits for, or allow more time.${force}`,
  );
}
