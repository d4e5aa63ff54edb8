// What tune.js has found: an order of the bundle's declarations, and a short name for each property. These are only
// preferences. After a change to the source the build is still correct, and a little larger.
import { readFileSync, writeFileSync } from 'node:fs';

const ORDER_FILE = new URL('order.txt', import.meta.url);
const NAMES_FILE = new URL('names.txt', import.meta.url);

const readLines = (file) => readFileSync(file, 'utf8').trim().split(/\r?\n/);

export function readTuned() {
  return { order: readLines(ORDER_FILE), names: new Map(readLines(NAMES_FILE).map((line) => line.split(' '))) };
}

export function writeTuned({ order, names }) {
  const lines = [...names].map((pair) => pair.join(' ')).sort();
  writeFileSync(ORDER_FILE, `${order.join('\n')}\n`);
  writeFileSync(NAMES_FILE, `${lines.join('\n')}\n`);
}
