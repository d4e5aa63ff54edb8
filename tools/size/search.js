import { gzipSync } from 'node:zlib';

const ROUND_MILLISECONDS = 10_000;

/** How much worse a step may typically be, in bytes. A search that took only better ones would soon be stuck. */
const TOLERANCE = 0.3;

export const gzippedSize = (text) => gzipSync(text, { level: 9 }).length;
export const randomBelow = (limit) => Math.floor(Math.random() * limit);

/** Takes random steps from `start` for one round, and gives the state whose text compressed best. */
export function search(start, step, textOf) {
  let current = { state: start, size: gzippedSize(textOf(start)) };
  let best = current;
  for (const end = Date.now() + ROUND_MILLISECONDS; Date.now() < end;) {
    const state = step(current.state);
    const size = gzippedSize(textOf(state));
    if (size <= current.size - TOLERANCE * Math.log(Math.random())) current = { state, size };
    if (current.size <= best.size) best = current;
  }
  return best.state;
}
