// Searches for an order of the bundle's declarations that compresses better.
import { statementsOf } from './compact-layout.js';
import { randomBelow, search } from './search.js';

const FRAGMENT_LENGTH = 5;
const MOST_SIMILAR = 16;

/** The minified text of each movable declaration, and the text that follows them. */
function minifiedPieces(order, { minified, readable }) {
  const declarationsOf = (text) => statementsOf(text).flatMap(({ declarations }) => declarations ?? []);
  const names = declarationsOf(readable).map(({ id }) => id.name);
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

export function improveOrder(order, bundles) {
  const { pieces, rest } = minifiedPieces(order, bundles);
  const similar = similarPieces(pieces);
  function moveNextToSimilar(before) {
    const list = [...before];
    const moved = list.splice(randomBelow(list.length), Math.random() < 0.7 ? 1 : 1 + randomBelow(8));
    const neighbour = similar.get(moved[0])[randomBelow(1 + randomBelow(MOST_SIMILAR))];
    list.splice(list.indexOf(neighbour) + randomBelow(2), 0, ...moved);
    return list;
  }
  const best = search(pieces, moveNextToSimilar, (list) => `var ${list.map(({ text }) => text)}${rest}`);
  return [...new Set([...best.map(({ name }) => name), ...order])];
}
