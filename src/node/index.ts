// `mortise-di/node`: runs a container as a Node process, from start-up to exit.
import type { Started } from '../index.js';
import type { Fixed } from '../types/logic.js';
import { App } from './app.js';
import { checkWiring, readSettings, type RunAppOptions } from './options.js';
import { supervise } from './process.js';

/** A container on which `start()` may be called. The compiler's message for one that isn't names the faulty key. */
interface Startable<Wiring> {
  start: (this: Fixed<Wiring>) => Promise<unknown>;
}

/**
 * Starts `wiring` and resolves to it. On a signal, an uncaught exception or an unhandled rejection, it disposes the
 * container and ends the process: with 0 after a clean shutdown on a signal, and otherwise with 1. A failed start does
 * the same, and the promise then never settles. If the app calls `dispose()` itself, the process is left alone.
 * @example
 * const app = await runApp(wiring, { stopTimeout: 10_000 });
 */
export function runApp<Wiring>(wiring: Wiring & Startable<Wiring>, options?: RunAppOptions): Promise<Started<Wiring>>;
export async function runApp(wiring: unknown, options?: unknown): Promise<unknown> {
  await supervise(new App(checkWiring(wiring), readSettings(options)));
  return wiring;
}
