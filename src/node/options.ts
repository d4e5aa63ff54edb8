// The arguments of `runApp`: their types, their defaults, and their checks for callers without a compiler.
import { constants } from 'node:os';
import { type Container, ContainerError } from '../index.js';

/** The options of `runApp`. Timeouts are in milliseconds, and `Infinity` means none. */
export interface RunAppOptions {
  /**
   * How long start-up may take. By default, 30 seconds.
   * @example
   * await runApp(wiring, { startTimeout: 60_000 });
   */
  startTimeout?: number | undefined;
  /**
   * How long shutdown waits for `stop` hooks and running work, all together. By default, 20 seconds.
   * @example
   * await runApp(wiring, { stopTimeout: 10_000 });
   */
  stopTimeout?: number | undefined;
  /**
   * How long shutdown waits for each disposer, and then for the process's output to be written. By default, 5 seconds.
   * @example
   * await runApp(wiring, { disposerTimeout: 2_000 });
   */
  disposerTimeout?: number | undefined;
  /**
   * Runs independent `stop` hooks together. By default they run one at a time.
   * @example
   * await runApp(wiring, { concurrent: true });
   */
  concurrent?: boolean | undefined;
  /**
   * The signals that begin a shutdown. By default, `SIGINT` and `SIGTERM`.
   * @example
   * await runApp(wiring, { signals: ['SIGINT', 'SIGTERM', 'SIGHUP'] });
   */
  signals?: readonly `SIG${string}`[] | undefined;
  /**
   * Is told what failed or was still running. It may be called after the container has been disposed, so it shouldn't
   * depend on a service. A promise that it returns is awaited before the process ends. By default, `console.error`.
   * @example
   * await runApp(wiring, { log: (text) => logger.fatal(text) });
   */
  log?: ((text: string) => unknown) | undefined;
}

/** The options, with their defaults filled in. */
export type Settings = { readonly [Name in keyof RunAppOptions]-?: NonNullable<RunAppOptions[Name]> };

const DEFAULTS: Settings = {
  startTimeout: 30_000,
  stopTimeout: 20_000,
  disposerTimeout: 5_000,
  concurrent: false,
  signals: ['SIGINT', 'SIGTERM'],
  log: (text) => console.error(text),
};

export function invalidArgument(message: string): ContainerError {
  return new ContainerError('INVALID_ARGUMENT', message);
}

export function checkWiring(wiring: unknown): Container {
  const { withScope, then } = Object(wiring) as { withScope?: unknown; then?: unknown };
  if (typeof withScope === 'function') return wiring as Container;
  const remedy = then ? 'Pass the wiring itself: runApp() calls start().' : 'Call runApp(wiring, options).';
  throw invalidArgument(`The first argument of runApp() is not a container. ${remedy}`);
}

function checkSignal(signal: unknown): void {
  if (signal === 'SIGKILL' || signal === 'SIGSTOP') {
    throw invalidArgument(`No process can handle ${signal}. Take it out of the "signals" option.`);
  }
  // SIGBREAK exists only on Windows. Elsewhere it never arrives, so one list can serve every platform.
  if (typeof signal === 'string' && (Object.hasOwn(constants.signals, signal) || signal === 'SIGBREAK')) return;
  const shown = typeof signal === 'string' ? `"${signal}"` : 'An entry';
  throw invalidArgument(`${shown} in the "signals" option is not the name of a signal. Pass names such as 'SIGTERM'.`);
}

function checkOption(name: string, value: unknown): void {
  const demand = (isRight: boolean, wanted: string): void => {
    if (!isRight) throw invalidArgument(`The "${name}" option of runApp() is not valid. Pass ${wanted}.`);
  };
  if (name === 'concurrent') demand(typeof value === 'boolean', 'true or false');
  else if (name === 'log') demand(typeof value === 'function', 'a function that takes a text');
  else if (name === 'signals') {
    demand(Array.isArray(value), "an array, such as ['SIGTERM']");
    for (const signal of value as unknown[]) checkSignal(signal);
  } else demand(typeof value === 'number' && value >= 0, 'a number of milliseconds, 0 or more, or Infinity for none');
}

export function readSettings(options: unknown = {}): Settings {
  const names = Object.keys(DEFAULTS).join(', ');
  if (Object.prototype.toString.call(options) !== '[object Object]') {
    throw invalidArgument(`The options of runApp() are not an object. Pass { ${names} }.`);
  }
  const given: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      throw invalidArgument(`"${name}" is not an option of runApp(). The options are ${names}.`);
    }
    if (value === undefined) continue;
    checkOption(name, value);
    given[name] = value;
  }
  return { ...DEFAULTS, ...given };
}
