// Starts and disposes an app, and records when each build and `start` hook ran.
import { inspect } from 'node:util';
import { CommandError } from '../errors';
import type { Graph, Problem, Snapshot, Startup, Step } from './snapshot';

export type Key = string | symbol | (abstract new (...args: never) => unknown);

/** The part of a container that the commands use. */
export interface Wiring {
  keys(): Key[];
  validate(): Problem[];
  graph(): Graph;
  observe?(
    observer: (event: {
      phase: string;
      key: string;
    }) => ((outcome: { failed: boolean; error?: unknown }) => void) | void,
  ): void;
  start(options: { timeout: number; signal: AbortSignal }): Promise<unknown>;
  dispose(options: { timeout: number; disposerTimeout: number }): Promise<void>;
}

/** An error with its stack, less the frames of Node and of the loader. */
export function describeError(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  return text.replace(/\n\s+at .*(node:internal|[\\/]node_modules[\\/](tsx|esbuild)[\\/]|child\.mjs).*/g, '');
}

function isTimeout(error: unknown): boolean {
  const { name, code } = Object(error);
  return name === 'ContainerError' && code === 'TIMEOUT';
}

export async function recordStartup(wiring: Wiring, timeout: number): Promise<Omit<Snapshot, 'problems' | 'modules'>> {
  if (!wiring.observe) throw new CommandError('--start needs a mortise-di that has observe(). Update mortise-di.');
  const failures: string[] = [];
  // Whatever would end the process ends the start instead, so that what has started is still disposed.
  const interruption = new AbortController();
  const interrupt = (message: string): void => {
    failures.push(message);
    interruption.abort();
  };
  process.on('uncaughtException', (error) =>
    interrupt(`The app threw, and nothing caught it:\n${describeError(error)}`),
  );
  process.once('SIGINT', () => interrupt('The start was interrupted.'));

  const steps: Step[] = [];
  const origin = performance.now();
  const now = (): number => Math.round((performance.now() - origin) * 100) / 100;
  let isStarting = true;
  wiring.observe(({ phase, key }) => {
    if (!isStarting || (phase !== 'build' && phase !== 'start')) return undefined;
    const step: Step = { key, phase, began: now(), ended: Infinity, status: 'timed out' };
    steps.push(step);
    return ({ failed, error }) => {
      if (isStarting)
        Object.assign(step, { ended: now(), status: isTimeout(error) ? 'timed out' : failed ? 'failed' : 'done' });
    };
  });

  let outcome: Startup['outcome'] = 'started';
  try {
    await wiring.start({ timeout, signal: interruption.signal });
  } catch (error) {
    const { message, errors } = error as Error & { errors?: unknown[] };
    failures.push(message);
    // The real failures come before the steps that were given up on.
    outcome = isTimeout(errors?.[0]) && !interruption.signal.aborted ? 'timed out' : 'failed';
  }
  isStarting = false;
  const duration = now();
  for (const step of steps) step.ended = Math.min(step.ended, duration);

  // Taken after the start, the graph also has the edges of opaque providers.
  const graph = wiring.graph();
  await wiring.dispose({ timeout, disposerTimeout: timeout }).catch((error: Error) => failures.push(error.message));
  return { graph, startup: { steps, outcome, duration }, failures };
}
