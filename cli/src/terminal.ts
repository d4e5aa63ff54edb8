import { relative } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import picocolors from 'picocolors';
import { quote } from './text';

// Left to itself, picocolors also colours pipes in CI and on Windows.
const isTerminal = process.stdout.isTTY && process.stderr.isTTY && process.env.TERM !== 'dumb';
export const colors = picocolors.createColors(Boolean(isTerminal && !process.env.NO_COLOR));

/** A path as it is printed: from the working directory, with forward slashes. */
export function showPath(path: string): string {
  return relative(process.cwd(), path).replaceAll('\\', '/') || '.';
}

/** Escapes control characters, so that a key can't break a line or drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function printError(message: string): void {
  console.error(`${colors.red('error')} ${message}`);
}

/** A sentence that offers the nearest name, with a space before it, or nothing if none is near. */
export function didYouMean(wanted: string, names: readonly string[]): string {
  if (names.length === 0) return '';
  const nearest = closest(wanted, names);
  return distance(wanted, nearest) <= Math.max(1, wanted.length / 3) ? ` Did you mean ${quote(nearest)}?` : '';
}
