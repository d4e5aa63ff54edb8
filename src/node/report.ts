// Words what went wrong in an app for its `log`, by key.
import { inspect } from 'node:util';
import { type Container, ContainerError } from '../index.js';

const STEP_NAMES = { build: 'the build', start: 'the start hook', stop: 'the stop hook', dispose: 'the disposer' };

export const hasCode = (error: unknown, code: string): error is ContainerError =>
  error instanceof ContainerError && error.code === code;

function textOf(error: unknown): string {
  try {
    return inspect(error);
  } catch {
    // Anything can be thrown, and reporting one failure must not cause another.
    return 'An error that could not be printed.';
  }
}

const indent = (text: string): string => text.replace(/^/gm, '  ');

export class Report {
  /** Whether anything has been logged, which makes the exit code 1. */
  hasFailures = false;
  private readonly reported = new Set<unknown>();
  private readonly runningSteps = new Set<{ name: string }>();
  private readonly stepThatThrew = new Map<unknown, string>();
  private readonly writes: Promise<unknown>[] = [];

  constructor(private readonly log: (text: string) => unknown) {}

  /** Learns which key each later step belongs to, since an error that a hook throws doesn't say. */
  observe(container: Container): void {
    container.observe(({ phase, key }) => {
      const step = { name: `${STEP_NAMES[phase]} of "${key}"` };
      this.runningSteps.add(step);
      return ({ failed, error }) => {
        this.runningSteps.delete(step);
        if (failed && !this.stepThatThrew.has(error)) this.stepThatThrew.set(error, step.name);
      };
    });
  }

  get stillRunning(): string[] {
    return [...new Set(Array.from(this.runningSteps, ({ name }) => name))];
  }

  /** Logs an error once, though Node may raise it as both an unhandled rejection and an uncaught exception. */
  failure(heading: string, error: unknown): void {
    if (this.reported.has(error)) return;
    this.reported.add(error);
    this.write(`${heading}\n${indent(this.describe(error))}`);
  }

  write(text: string): void {
    this.hasFailures = true;
    const { log } = this;
    const write = async (): Promise<unknown> => log(text);
    this.writes.push(write().catch((error) => console.error(`${text}\nThe "log" option failed: ${textOf(error)}`)));
  }

  /** Resolves when an async `log` has finished with every text so far. */
  written(): Promise<unknown> {
    return Promise.all(this.writes);
  }

  private describe(error: unknown): string {
    if (hasCode(error, 'TIMEOUT')) return `TIMEOUT: ${error.message}`;
    if (error instanceof ContainerError && error.errors.length > 0) {
      // The later lines of such a message are a shortened list of `errors`. Only those of a failed start add keys.
      const addsKeys = error.code === 'START_FAILED' && error.errors.slice(1).some((each) => !hasCode(each, 'TIMEOUT'));
      const summary = addsKeys ? error.message : error.message.split('\n')[0];
      return [`${error.code}: ${summary}`, ...error.errors.map((each) => indent(this.describe(each)))].join('\n');
    }
    const step = this.stepThatThrew.get(error);
    return step ? `In ${step}: ${textOf(error)}` : textOf(error);
  }
}
