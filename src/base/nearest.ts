import { type Key, nameOf } from './keys.js';
import { quote } from './messages.js';

/** Edits needed to turn one into the other; a swap of neighbours is one edit. */
function distance(a: string, b: string): number {
  let before: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? before[j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, last[j + 1] + 1, last[j] + Number(a[i] !== b[j]), swapped));
    }
    before = last;
    last = row;
  }
  return last[b.length];
}

/** A sentence that offers the known key nearest to `key`, followed by a space; empty if none is near. */
export function didYouMean(key: Key, known: Iterable<Key>): string {
  const fold = (each: Key): string => nameOf(each).slice(0, 60).toLowerCase();
  const wanted = fold(key);
  let least = Math.max(2, Math.floor(wanted.length / 2) + 1);
  let nearest: Key | undefined;
  for (const candidate of known) {
    const name = fold(candidate);
    if (Math.abs(name.length - wanted.length) >= least) continue;
    const edits = distance(wanted, name);
    if (edits < least) [least, nearest] = [edits, candidate];
  }
  if (!nearest) return '';
  return nameOf(nearest) === nameOf(key) ? 'Another key has the same name. ' : `Did you mean ${quote(nearest)}? `;
}
