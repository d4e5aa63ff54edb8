// An app's minifier renames variables but not properties, as it can't know which ones other code uses. The build can.
import { transform } from 'esbuild';
import { findProperties } from './find-properties.js';

/** The commonest letters of minified code come first, as they compress best. */
const LETTERS = [...'tesnoriacfhdulpgmybwvkSxjAEOTCPRDINLFMVqzBGHJKQUWXYZ'];
const SHORT_NAMES = [...LETTERS, ...LETTERS.map((letter) => `${letter}$`)];

/** An optional property may be read from an object that lacks it, which must then have nothing under its short name. */
function mayShareName(a, b) {
  return !a.isOptional && !b.isOptional && !a.neighbours.has(b.name);
}

/** Gives each property the first name that is free. Two properties that no object has together may get the same one. */
export function assignShortNames(properties) {
  const holders = new Map(SHORT_NAMES.map((name) => [name, []]));
  const mostUsedFirst = properties.toSorted((a, b) => b.uses - a.uses || (a.name < b.name ? -1 : 1));
  const entries = mostUsedFirst.map((property) => {
    const name = SHORT_NAMES.find((each) => holders.get(each).every((holder) => mayShareName(property, holder)));
    if (!name) throw new Error(`No short name is left for "${property.name}". Add more to SHORT_NAMES.`);
    holders.get(name).push(property);
    return [property.name, name];
  });
  return Object.fromEntries(entries);
}

/** A Rollup plugin that gives the same short names in every build of these entry points. */
export function shortProperties(entryPoints, compilerOptions) {
  let mangleCache;
  return {
    name: 'short-properties',
    async renderChunk(source) {
      mangleCache ??= assignShortNames(findProperties(entryPoints, compilerOptions));
      const mangleProps = new RegExp(`^(${Object.keys(mangleCache).join('|')})$`);
      return (await transform(source, { mangleProps, mangleCache })).code;
    },
  };
}
