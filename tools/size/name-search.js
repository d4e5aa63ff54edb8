// Searches for short property names that compress better.
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { randomBelow, search } from './search.js';
import { mayShareName, SHORT_NAMES } from './short-properties.js';

const COMMON_NAMES = SHORT_NAMES.slice(0, 40);

/** Each place where a bundle names a property, in order. */
function propertyUses(text) {
  const uses = [];
  full(parse(text, { ecmaVersion: 'latest', sourceType: 'module' }), (node) => {
    // The walk doesn't visit the properties of a pattern.
    for (const { computed, key, property, shorthand } of node.type === 'ObjectPattern' ? node.properties : [node]) {
      const { type, name, start, end } = key ?? property ?? {};
      if (!computed && type === 'Identifier') uses.push({ name, start, end, shorthand });
    }
  });
  return uses.sort((a, b) => a.start - b.start);
}

/** A function that gives the minified bundle with other short names, much faster than bundling it again would. */
function renamer(names, { minified, readable }) {
  const longNames = propertyUses(readable).map(({ name }) => name);
  const uses = propertyUses(minified)
    .map((use, i) => ({ ...use, longName: longNames[i] }))
    .filter(({ longName }) => names.has(longName));
  const gaps = uses.map(({ start }, i) => minified.slice(uses[i - 1]?.end ?? 0, start));
  return (others) => {
    const parts = uses.map(
      ({ longName, name, shorthand }, i) => `${gaps[i]}${others.get(longName)}${shorthand ? `:${name}` : ''}`,
    );
    // The minifier writes `{ e: e }` as `{ e }`.
    return `${parts.join('')}${minified.slice(uses.at(-1).end)}`.replace(/([{,])(\w):\2(?=[,}=])/g, '$1$2');
  };
}

export function improveNames(names, properties, bundles) {
  /** Gives one property another name. Those that can't share it take the old one, and so on. */
  function swapTwoNames(before) {
    const first = properties[randomBelow(properties.length)];
    const pair = [before.get(first.name), COMMON_NAMES[randomBelow(1 + randomBelow(COMMON_NAMES.length))]];
    const holders = properties.filter(({ name }) => pair.includes(before.get(name)));
    const after = new Map(before);
    const swapped = new Set([first]);
    for (const property of swapped) {
      after.set(property.name, before.get(property.name) === pair[0] ? pair[1] : pair[0]);
      for (const other of holders) if (!mayShareName(property, other)) swapped.add(other);
    }
    return after;
  }
  return search(names, swapTwoNames, renamer(names, bundles));
}
