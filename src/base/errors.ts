/** What went wrong. `docs/errors.md` gives the cause and the remedy of each. */
export type ErrorCode =
  | 'AMBIGUOUS_KEY'
  | 'CAPTIVE_DEPENDENCY'
  | 'CIRCULAR_DEPENDENCY'
  | 'DISPOSED'
  | 'DISPOSE_FAILED'
  | 'DUPLICATE_KEY'
  | 'INVALID_ARGUMENT'
  | 'INVALID_GRAPH'
  | 'INVALID_VALUE'
  | 'MISSING_KEY'
  | 'MISSING_SCOPE_VALUE'
  | 'NOT_READY'
  | 'PARAMETER_MISMATCH'
  | 'SCOPE_REQUIRED'
  | 'START_FAILED'
  | 'TIMEOUT'
  | 'TOO_DEEP'
  | 'UNUSED_OVERRIDE';

const BRAND = Symbol.for('mortise-di.error');

/**
 * Every error that the container raises itself. What your own code throws passes through unchanged.
 * @example
 * if (error instanceof ContainerError && error.code === 'MISSING_KEY') console.log(error.path);
 */
export class ContainerError extends Error {
  /**
   * The kind of error.
   * @example
   * error.code; // 'MISSING_KEY'
   */
  readonly code: ErrorCode;
  /**
   * The name of the key at fault, if one is.
   * @example
   * error.key; // 'db'
   */
  readonly key: string | undefined;
  /**
   * The names that led there, outermost first, ending with `key`.
   * @example
   * error.path; // ['orders', 'repo', 'db']
   */
  readonly path: readonly string[];
  /**
   * Every failure behind `INVALID_GRAPH`, `START_FAILED` or `DISPOSE_FAILED`; otherwise empty.
   * @example
   * for (const failure of error.errors) console.error(failure);
   */
  readonly errors: readonly unknown[];

  /**
   * Makes an error as the container would, for a test of code that handles one.
   * @example
   * throw new ContainerError('DISPOSED', 'The container is disposed.');
   */
  constructor(
    code: ErrorCode,
    message: string,
    details: { path?: readonly string[]; errors?: readonly unknown[]; cause?: unknown } = {},
  ) {
    super(message, details);
    this.code = code;
    this.path = details.path ?? [];
    this.key = this.path.at(-1);
    this.errors = details.errors ?? [];
  }
}

Object.defineProperties(ContainerError.prototype, {
  [BRAND]: { value: true },
  name: { value: 'ContainerError', writable: true, configurable: true },
});

// An app may load the ESM and the CommonJS build at once, each with its own class.
Object.defineProperty(ContainerError, Symbol.hasInstance, {
  value(this: unknown, error: unknown): boolean {
    if (this !== ContainerError) return Function.prototype[Symbol.hasInstance].call(this, error);
    try {
      return BRAND in Object(error);
    } catch {
      // Anything can be thrown, even a revoked proxy.
      return false;
    }
  },
});
