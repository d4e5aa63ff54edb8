// Searches for an order of the bundle's declarations that compresses better, and writes it to order.txt.
// Usage: node tools/size/tune-order.js [minutes]. Build first, and again afterwards.
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { layOut, movableName, ORDER_FILE, statementsOf } from './compact-layout.js';

const ROUND_MILLISECONDS = 15_000;
const FRAGMENT_LENGTH = 5;
const MOST_SIMILAR = 16;

const built = readFileSync(new URL('../../dist/index.js', import.meta.url), 'utf8');
const gzippedSize = (text) => gzipSync(text, { level: 9 }).length;
const randomBelow = (limit) => Math.floor(Math.random() * limit);

/** What an app that imports only `Container` gets. */
function bundle(order, minifyIdentifiers) {
  const contents = layOut(built, order).replace(/export \{[^}]*\};\s*$/, 'export { Container };');
  const options = { bundle: true, format: 'esm', minifySyntax: true, minifyWhitespace: true, minifyIdentifiers };
  return buildSync({ ...options, stdin: { contents }, target: 'es2022', write: false }).outputFiles[0].text;
}

/** The minified text of each movable declaration, and the text that follows them. */
function minifiedPieces(order) {
  const declarationsOf = (text) => statementsOf(text).flatMap(({ declarations }) => declarations ?? []);
  const minified = bundle(order, true);
  const names = declarationsOf(bundle(order, false)).map(({ id }) => id.name);
  const movable = declarationsOf(minified).filter((_, i) => order.includes(names[i]));
  const pieces = movable.map(({ start, end }, i) => ({ name: names[i], text: minified.slice(start, end) }));
  return { pieces, rest: minified.slice(movable.at(-1).end) };
}

/** For each piece, those that have the most text in common with it. Rare text counts for more. */
function similarPieces(pieces) {
  const holders = new Map();
  const fragmentsOf = ({ text }) => new Set(Array.from(text, (_, i) => text.slice(i, i + FRAGMENT_LENGTH)));
  for (const piece of pieces) {
    for (const fragment of fragmentsOf(piece)) holders.set(fragment, [...(holders.get(fragment) ?? []), piece]);
  }
  const mostSimilarTo = (piece) => {
    const scores = new Map(pieces.map((other) => [other, 0]));
    for (const others of Array.from(fragmentsOf(piece), (fragment) => holders.get(fragment))) {
      for (const other of others)
        scores.set(other, scores.get(other) + others.length ** -0.5 * other.text.length ** -0.3);
    }
    const others = pieces.filter((other) => other !== piece);
    return others.sort((a, b) => scores.get(b) - scores.get(a)).slice(0, MOST_SIMILAR);
  };
  return new Map(pieces.map((piece) => [piece, mostSimilarTo(piece)]));
}

/** Moves a few pieces at a time next to a similar one, and keeps each move that does no harm. */
function improve(order) {
  const { pieces, rest } = minifiedPieces(order);
  const similar = similarPieces(pieces);
  const sizeOf = (list) => gzippedSize(`var ${list.map(({ text }) => text)}${rest}`);
  let best = { list: pieces, size: sizeOf(pieces) };
  for (const end = Date.now() + ROUND_MILLISECONDS; Date.now() < end;) {
    const list = [...best.list];
    const moved = list.splice(randomBelow(list.length), Math.random() < 0.7 ? 1 : 1 + randomBelow(8));
    const neighbour = similar.get(moved[0])[randomBelow(1 + randomBelow(MOST_SIMILAR))];
    list.splice(list.indexOf(neighbour) + randomBelow(2), 0, ...moved);
    const size = sizeOf(list);
    if (size <= best.size) best = { list, size };
  }
  return [...new Set([...best.list.map(({ name }) => name), ...order])];
}

let order = statementsOf(built).flatMap((statement) => movableName(statement) ?? []);
let smallest = gzippedSize(bundle(order, true));
console.log(`${smallest} bytes`);
for (const end = Date.now() + Number(process.argv[2] ?? 5) * 60_000; Date.now() < end;) {
  order = improve(order);
  // The minifier's names depend on the order, so a round is judged by bundling anew.
  const size = gzippedSize(bundle(order, true));
  if (size >= smallest) continue;
  smallest = size;
  writeFileSync(ORDER_FILE, `${order.join('\n')}\n`);
  console.log(`${smallest} bytes`);
}
