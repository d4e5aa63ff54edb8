import { closest } from '../base/ancestors.js';
import { ContainerError } from '../base/errors.js';
import { isObject, nameOf, type Key } from '../base/keys.js';
import { bullets, containerError, messageOf, quote } from '../base/messages.js';
import type { Signal } from '../base/public-types.js';
import { startTimer } from '../base/timers.js';
import type { Disposable } from '../scope/disposables.js';
import { disposedError, timedOut } from '../scope/errors.js';
import type { BuildFrame, StartupLog } from '../scope/frame.js';
import { refresh } from '../scope/refresh.js';
import { OPEN, type Scope } from '../scope/scope.js';
import type { RunningHook, RunningStartup } from '../scope/work.js';

/** After a failure, how long a start with a deadline waits for each thing, and any start for running scopes. */
export const GRACE_PERIOD = 5000;

interface Controller {
  readonly signal: Signal;
  abort(reason: unknown): void;
}

/** The state of one `start()`: what it has begun, what has failed, and whether it is still waiting. */
export class Startup implements StartupLog, RunningStartup {
  readonly builds: BuildFrame[] = [];
  readonly joinedBuilds: BuildFrame[] = [];
  readonly errorPaths = new Map<unknown, Key[]>();
  readonly delayedFailures = new Map<unknown, Key[]>();
  readonly cleanups: Promise<void>[] = [];
  /** How long each `stop` hook and disposer that it causes may take. */
  hookTimeLimit: number;
  /** The instances whose `start` hook it has called, and the calls that were async. */
  readonly hooked: Disposable[] = [];
  readonly hookCalls: RunningHook[] = [];
  /** The errors of singletons and hooks, in order, with their paths. */
  readonly failures = new Map<unknown, Key[]>();
  /** A `TIMEOUT` error for each build or hook that it gave up on. */
  readonly timeouts: ContainerError[] = [];
  /** Why it stopped waiting, if it has. */
  stoppedWaiting: string | undefined = undefined;
  /** A shutdown has stopped waiting for it, and disposes what it built. */
  isCutOff = false;

  private endWait: (() => void) | undefined = undefined;
  private areBuildsAndHooksOver = false;
  private cancelGraceTimer: (() => void) | undefined = undefined;
  private controller: Controller | undefined = undefined;
  private abortedWith: { readonly reason: unknown } | undefined = undefined;

  constructor(
    readonly scope: Scope,
    hasDeadline: boolean,
  ) {
    this.hookTimeLimit = hasDeadline ? GRACE_PERIOD : Infinity;
  }

  /** The signal for `start` hooks. It is made on demand, as some hosts have no `AbortController`. */
  get signal(): Signal {
    this.controller ??= new (globalThis as unknown as { AbortController: new () => Controller }).AbortController();
    if (this.abortedWith) this.controller.abort(this.abortedWith.reason);
    return this.controller.signal;
  }

  get hasFailed(): boolean {
    return this.failures.size > 0 || this.stoppedWaiting !== undefined;
  }

  /** Whether it may begin another build or hook. */
  canContinue(): boolean {
    refresh(this.scope);
    return (
      !this.hasFailed && !this.abortedWith && this.scope.state === OPEN && !closest(this.scope, ({ closed }) => closed)
    );
  }

  noteFailure(error: unknown, key: Key): void {
    // A hook that passes the signal on fails with the reason for the abort, which is not a failure of its own.
    if (this.failures.has(error) || this.isAbortReason(error)) return;
    this.failures.set(error, this.errorPaths.get(error) ?? [key]);
    this.abortWith(error);
    if (this.stoppedWaiting || this.areBuildsAndHooksOver) return;
    const when = `${GRACE_PERIOD} ms after the start-up failed`;
    this.cancelGraceTimer ??= startTimer(this.hookTimeLimit, () => this.stopWaiting(when));
  }

  /** Notes what it gives up on. If that is nothing, and nothing has failed, the start itself is what timed out. */
  noteTimeouts(errors: Iterable<ContainerError>, when: string): void {
    this.timeouts.push(...errors);
    if (this.allErrors().length === 0) this.timeouts.push(timedOut('start()', [], when));
  }

  /** Ends the waiting for builds and hooks. `when` completes the sentence "It was still running ...". */
  stopWaiting(when: string): void {
    this.stoppedWaiting ??= when;
    this.endWait?.();
  }

  interrupt(): void {
    this.abortWith(disposedError(this.scope, []));
  }

  cutOff(): void {
    this.isCutOff = true;
    this.interrupt();
    this.endWait?.();
  }

  abortWith(reason: unknown): void {
    this.abortedWith ??= { reason };
    this.controller?.abort(this.abortedWith.reason);
  }

  /** Waits for work, unless it stops waiting first. */
  waitFor(work: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.endWait = resolve;
      work.then(resolve, reject);
      if (this.isCutOff || (this.stoppedWaiting && !this.areBuildsAndHooksOver)) resolve();
    });
  }

  /** Called when builds and hooks are over. From then on only a shutdown ends its waiting. */
  endBuildsAndHooks(): void {
    this.cancelGraceTimer?.();
    this.areBuildsAndHooksOver = true;
  }

  /** The real failures, then the timeouts. */
  allErrors(): [error: unknown, path: readonly Key[] | undefined][] {
    const errors = new Map<unknown, Key[] | undefined>([...this.failures, ...this.delayedFailures]);
    for (const error of this.timeouts) {
      errors.delete(error);
      errors.set(error, undefined);
    }
    return [...errors];
  }

  private isAbortReason(error: unknown): boolean {
    if (!this.abortedWith || !this.controller) return false;
    const { reason } = this.abortedWith;
    return error === reason || (isObject(error) && error.name === 'AbortError' && error.cause === reason);
  }
}

/** `failures` are those of `Startup.allErrors()`, and `later` those of the rollback. */
export function startFailed(failures: ReturnType<Startup['allErrors']>, later: readonly unknown[]): ContainerError {
  const errors = [...failures.map(([error]) => error), ...later];
  const [cause, keys] = failures[0];
  const path = keys?.map(nameOf) ?? (cause as ContainerError).path;
  const what = path.length ? `${quote(path.at(-1) as string)} failed to start` : 'The container failed to start';
  // The first is named in the opening words, and the container's own errors name their keys.
  const lines = errors.map((error, i) => {
    const key = i > 0 && !(error instanceof ContainerError) ? failures[i]?.[1]?.at(-1) : undefined;
    return key ? `${quote(key)}: ${messageOf(error)}` : messageOf(error);
  });
  const remedy = `What had started is disposed. Fix the cause, then call start() again:${bullets(lines)}`;
  const { message } = containerError('START_FAILED', path, what, remedy);
  return new ContainerError('START_FAILED', message, { path, errors, cause });
}
