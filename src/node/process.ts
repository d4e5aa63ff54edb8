// Ties apps to the process: its signals, its uncaught errors and its exit. A process has one exit, so when one app
// ends it, every app that it runs is shut down first.
import type { App } from './app.js';
import { invalidArgument } from './options.js';

/** npm and `node --watch` pass on a Ctrl-C that the process already got, so signals this close count as one. */
const SAME_SIGNAL_MS = 500;
/** `setTimeout` fires at once for a longer delay. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

interface ProcessState {
  readonly apps: Set<App>;
  isEnding: boolean;
  signalState: 'none' | 'justReceived' | 'received';
}

/** It is global because a process may load both the ESM and the CommonJS build, and run an app with each. */
const state = ((globalThis as Record<symbol, ProcessState | undefined>)[Symbol.for('mortise-di.node.process')] ??= {
  apps: new Set(),
  isEnding: false,
  signalState: 'none',
});

/** Resolves to false if `work` takes longer than `timeout`. */
function endsInTime(work: Promise<unknown>, timeout: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = timeout > LONGEST_DELAY_MS ? undefined : setTimeout(resolve, timeout, false);
    void work.then(() => (clearTimeout(timer), resolve(true)));
  });
}

/** `process.exit()` drops what a pipe hasn't taken yet. */
async function flushOutput({ report }: App): Promise<void> {
  await report.written();
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writable && stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
}

function exitAtOnce(reason: string): never {
  for (const app of state.apps) app.reportCutShort(reason);
  process.exit(1);
}

/** `error` is what the disposers are told. It is `undefined` after a signal. */
async function endProcess(error: unknown): Promise<void> {
  if (state.isEnding) return;
  state.isEnding = true;
  // With no deadline there is no timer, and Node would exit with 0 in the middle of a shutdown that is stuck.
  process.once('beforeExit', () => exitAtOnce('The shutdown waits for something that can never happen.'));
  for (const app of state.apps) void app.shutDown(error);
  for (const app of state.apps) await app.shutDown(error);
  // Node raises a rejection that the last disposer left unhandled only after this turn of the event loop.
  await new Promise(setImmediate);
  for (const app of state.apps) {
    if (await endsInTime(flushOutput(app), app.settings.disposerTimeout)) continue;
    app.report.write('The last output of the process was not written within disposerTimeout, and may be lost.');
  }
  process.exit([...state.apps].some(({ report }) => report.hasFailures) ? 1 : 0);
}

function onSignal(signal: string): void {
  if (state.signalState === 'received')
    exitAtOnce(`A second signal, ${signal}, ended the process during its shutdown.`);
  if (state.signalState === 'justReceived') return;
  state.signalState = 'justReceived';
  // If a hook blocks the event loop, the timer fires before Node reads a signal that came in time. The immediate doesn't.
  setTimeout(() => setImmediate(() => (state.signalState = 'received')), SAME_SIGNAL_MS).unref();
  void endProcess(undefined);
}

function fail(app: App, heading: string, error: unknown): void {
  app.report.failure(heading, error);
  // To `dispose()`, an error of `undefined` is no failure.
  void endProcess(error ?? new Error(heading));
}

/** Adds the app's listeners to the process, and returns a function that removes them. */
function listen(app: App): () => void {
  const listeners = new Map<string, (value: never) => void>([
    ...app.settings.signals.map((signal) => [signal, () => onSignal(signal)] as const),
    // The event loop has nothing left to do. Node would exit without running a disposer, and buffers would be lost.
    ['beforeExit', () => void (app.isStarted && endProcess(undefined))],
    ['uncaughtException', (error) => fail(app, 'Uncaught exception.', error)],
    ['unhandledRejection', (error) => fail(app, 'Unhandled rejection.', error)],
  ]);
  for (const [event, listener] of listeners) process.on(event, listener as () => void);
  return () => listeners.forEach((listener, event) => process.off(event, listener as () => void));
}

/** Starts the app. The promise stays pending if the process is ending, so that the code after `runApp` doesn't run. */
export async function supervise(app: App): Promise<void> {
  if ([...state.apps].some(({ container }) => container === app.container)) {
    throw invalidArgument('runApp() is already running this container. Call it once, and share what it resolves to.');
  }
  app.watchOwnDisposal(() => {
    if (state.isEnding) return;
    state.apps.delete(app);
    stopListening();
  });
  state.apps.add(app);
  const stopListening = listen(app);
  try {
    if (!state.isEnding) await app.start();
  } catch (error) {
    // An app that disposed itself during start-up keeps its process, so its caller gets the error.
    if (!state.isEnding) await app.ownDisposal;
    if (!state.apps.has(app)) throw error;
    if (!state.isEnding) fail(app, 'The app failed to start.', error);
  }
  if (state.isEnding) await new Promise(() => {});
}
