// One container under `runApp`: its start and its disposal, each with its deadlines. It never touches the process.
import type { Container } from '../index.js';
import type { Settings } from './options.js';
import { hasCode, Report } from './report.js';

type DisposeOptions = Parameters<Container['dispose']>[0];

/** Whether `start()` failed only because a shutdown interrupted it.  */
function isInterruption(error: unknown): boolean {
  if (hasCode(error, 'START_FAILED')) return error.errors.every(isInterruption);
  return hasCode(error, 'DISPOSED');
}

export class App {
  readonly report: Report;
  /** Set once the app has called `dispose()` itself. It resolves when that call has ended, well or not. */
  ownDisposal: Promise<unknown> | undefined;
  isStarted = false;
  private starting: Promise<unknown> | undefined;
  private shuttingDown: Promise<void> | undefined;

  constructor(
    readonly container: Container,
    readonly settings: Settings,
  ) {
    this.report = new Report(settings.log);
  }

  async start(): Promise<void> {
    await (this.starting = this.container.start({ timeout: this.settings.startTimeout }));
    this.isStarted = true;
  }

  /**
   * Calls `onDisposed` when a `dispose()` that the app made itself has ended. The method is wrapped because the other
   * ways to find out show: a registration appears in `keys()` and to observers, and joining the disposal would mark
   * a failure as handled that the app has not handled.
   */
  watchOwnDisposal(onDisposed: () => void): void {
    const { container } = this;
    const { dispose } = container;
    const watched = async (options: DisposeOptions): Promise<void> => {
      if (this.shuttingDown) return dispose.call(container, options);
      const earlier = this.ownDisposal;
      const disposal = dispose.call(container, options);
      const ended = (error?: unknown): void => {
        // A call with bad options changes nothing.
        if (hasCode(error, 'INVALID_ARGUMENT')) this.ownDisposal = earlier;
        else onDisposed();
      };
      this.ownDisposal = disposal.then(ended, ended);
      await disposal;
    };
    Object.defineProperty(container, 'dispose', { value: watched, writable: true, configurable: true });
  }

  /** Disposes the container within the deadlines, and logs whatever fails. It never rejects. */
  shutDown(error: unknown): Promise<void> {
    return (this.shuttingDown ??= Promise.resolve().then(() => this.dispose(error)));
  }

  /** Logs that the process is ending before the shutdown has. */
  reportCutShort(reason: string): void {
    const running = this.report.stillRunning;
    if (!this.isStarted) running.unshift('start-up');
    this.report.write(`${reason} Still running: ${running.join(', ') || 'a scope, or a step that began earlier'}.`);
  }

  private async dispose(error: unknown): Promise<void> {
    const { container, report } = this;
    const { stopTimeout, disposerTimeout, concurrent } = this.settings;
    try {
      // Only now, because an observer slows every build down and can't be removed.
      report.observe(container);
    } catch {
      // The container is being disposed already, so this log has no keys for the errors of its hooks.
    }
    const startEnded = this.starting?.catch((failure: unknown) => {
      if (!isInterruption(failure)) report.failure('The app failed to start.', failure);
    });
    try {
      await container.dispose({ error, timeout: stopTimeout, disposerTimeout, concurrent });
    } catch (failure) {
      report.failure('The app did not shut down cleanly.', failure);
    }
    await startEnded;
  }
}
