// Checks the arguments of `requestScopes` and its methods, for callers without a compiler.
import { ContainerError } from '../index.js';

/** The part of a container that the adapters use, without the types of its services. */
export interface ScopeHandle {
  withScope(values: unknown, fn: (scope: ScopeHandle) => unknown): Promise<unknown>;
  run<Result>(fn: () => Result): Result;
}

/** The options, with their defaults filled in. */
export interface Settings {
  readonly app: ScopeHandle;
  readonly values: ((request: object) => unknown) | undefined;
  readonly parent: ((request: object) => unknown) | undefined;
  readonly failed: (status: number, request: object) => unknown;
  readonly onError: (error: unknown, request: object) => unknown;
}

const OPTION_NAMES = ['values', 'failed', 'onError', 'parent'];

export function invalidArgument(message: string): ContainerError {
  return new ContainerError('INVALID_ARGUMENT', message);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

export function isContainer(value: unknown): value is ScopeHandle {
  return typeof (value as Partial<ScopeHandle> | undefined)?.withScope === 'function';
}

export function checkHandler<Handler>(handler: Handler, method: string): Handler {
  if (typeof handler === 'function') return handler;
  throw invalidArgument(`The argument of ${method}() is not a function. Pass the handler: scopes.${method}(handler).`);
}

/** `use(scopes.express)` would otherwise leave every request unanswered. */
export function checkNoArguments(args: readonly unknown[], method: string): void {
  if (args.length === 0) return;
  throw invalidArgument(`${method}() takes no argument. Call it, and mount what it returns: scopes.${method}().`);
}

/** Refuses a promise, which would be taken for a set of values, a scope or `true`. */
export function checkSynchronous(result: unknown, option: string): unknown {
  if (!isThenable(result)) return result;
  // The error below is the one to report, and an unhandled rejection would end the process.
  result.then(undefined, () => {});
  throw invalidArgument(
    `The "${option}" option returned a promise, but it must be synchronous. ` +
      'Do the async work in earlier middleware, or add a value later with scopes.of(request).registerValue().',
  );
}

export function readSettings(app: unknown, options: unknown = {}): Settings {
  if (!isContainer(app)) {
    const remedy = isThenable(app) ? 'Await start() first.' : 'Call requestScopes(app, options).';
    throw invalidArgument(`The first argument of requestScopes() is not a container. ${remedy}`);
  }
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidArgument(`The options of requestScopes() are not an object. Pass { ${OPTION_NAMES.join(', ')} }.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!OPTION_NAMES.includes(name)) {
      throw invalidArgument(
        `"${name}" is not an option of requestScopes(). The options are ${OPTION_NAMES.join(', ')}.`,
      );
    }
    if (value !== undefined && typeof value !== 'function') {
      throw invalidArgument(`The "${name}" option is not a function. Pass one: it is called for each request.`);
    }
  }
  const { values, parent, failed, onError } = options as Partial<Settings>;
  return {
    app,
    values,
    parent,
    failed: failed ?? ((status) => status >= 400),
    onError: onError ?? ((error) => console.error(error)),
  };
}
