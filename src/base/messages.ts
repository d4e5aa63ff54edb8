import { ContainerError, type ErrorCode } from './errors.js';
import { type Key, nameOf } from './keys.js';

export function clip(text: string, length = 60): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

export function quote(key: Key): string {
  return `"${clip(nameOf(key))}"`;
}

/** An error that says what failed, by which path, and what to do. A long path is cut short in the message alone. */
export function containerError(code: ErrorCode, keys: readonly Key[], what: string, remedy: string): ContainerError {
  const path = keys.map(nameOf);
  const shown = path.length > 10 ? [...path.slice(0, 4), `(${path.length - 8} more)`, ...path.slice(-4)] : path;
  const route = path.length > 1 ? ` (${shown.map((name) => clip(name, 40)).join(' -> ')})` : '';
  return new ContainerError(code, `${what}${route}. ${remedy}`, { path });
}

export function invalidArgument(what: string, remedy: string, key?: Key): ContainerError {
  return containerError('INVALID_ARGUMENT', key ? [key] : [], what, remedy);
}

/** Never throws, whatever was thrown: a failure that is being reported must not cause another. */
export function messageOf(error: unknown): string {
  try {
    const message = typeof error === 'string' ? error : (error as Error | undefined)?.message;
    if (typeof message === 'string') return clip(message, 400);
  } catch {
    // The error is a revoked proxy, or its getter throws.
  }
  return 'no message';
}

/** The first few as indented lines, and a count of the rest. */
export function bullets(lines: readonly string[]): string {
  const shown = lines.length > 5 ? [...lines.slice(0, 5), `and ${lines.length - 5} more`] : lines;
  return shown.map((line) => `\n  - ${line}`).join('');
}
