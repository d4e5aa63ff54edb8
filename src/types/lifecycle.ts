// The arguments of the constructor, `start`, `dispose` and `observe`.
import type { Context, Lifetime, Outcome, Signal } from '../base/public-types.js';

/** The `compile` that `mortise-di/compile` exports. What it holds is not public. */
export interface Compiler {
  readonly '~compiler': unknown;
}

/** The options of `new Container()`. */
export type ContainerOptions = {
  /**
   * Tracks the active scope. Only `ambient` and `run` need it.
   * @example
   * new Container({ context: new AsyncLocalStorage() });
   */
  context?: Context | undefined;
  /**
   * Generates a function for each service that is built often. Results, order and errors stay the same.
   * @example
   * import { compile } from 'mortise-di/compile';
   * new Container({ compile });
   */
  compile?: Compiler | undefined;
};

/** The host's `AbortSignal` if the program's `lib` or `types` declare one, or else the part of it that Mortise uses. */
export type HostSignal = typeof globalThis extends { AbortSignal: { prototype: infer Declared } } ? Declared : Signal;

/** The options of `start()`. `Keys` is the list that `only` takes. */
export type StartOptions<Keys> = {
  /**
   * Milliseconds after which `start()` fails with `START_FAILED`, which names what was still running.
   * @example
   * await wiring.start({ timeout: 30_000 });
   */
  timeout?: number | undefined;
  /**
   * Ends the waiting when it aborts, as `timeout` does.
   * @example
   * await wiring.start({ signal: controller.signal });
   */
  signal?: Signal | undefined;
  /**
   * Validates, builds and starts only the singletons that these keys lead to.
   * @example
   * await wiring.start({ only: ['migrator'] });
   */
  only?: Keys | undefined;
};

/** The options of `dispose()`. */
export type DisposeOptions = {
  /**
   * Tells the disposers that the work failed, and why.
   * @example
   * await scope.dispose({ error });
   */
  error?: unknown;
  /**
   * Ends the waiting for `stop` hooks and running work when it aborts. Unlike `timeout`, it reports nothing.
   * @example
   * await app.dispose({ signal: controller.signal });
   */
  signal?: Signal | undefined;
  /**
   * Milliseconds to wait for `stop` hooks and running work. Each one that is cut off is reported as a `TIMEOUT`.
   * @example
   * await app.dispose({ timeout: 20_000 });
   */
  timeout?: number | undefined;
  /**
   * Milliseconds to wait for each disposer. One that takes longer fails with `TIMEOUT`, and the rest go on.
   * @example
   * await app.dispose({ disposerTimeout: 5_000 });
   */
  disposerTimeout?: number | undefined;
  /**
   * Runs independent `stop` hooks together. By default they run one at a time.
   * @example
   * await app.dispose({ concurrent: true });
   */
  concurrent?: boolean | undefined;
};

/** Called when a step begins. The function that it returns, if any, is called when the step ends. */
export type Observer = (event: {
  phase: 'build' | 'start' | 'stop' | 'dispose';
  key: string;
  lifetime: Lifetime;
  path: readonly string[];
}) => void | ((outcome: Outcome) => void);
