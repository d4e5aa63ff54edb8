// An app's minifier renames variables but not properties, as it can't know which ones other code uses. The build can.
import { createHash } from 'node:crypto';
import { transformSync } from 'esbuild';
import { findProperties } from './find-properties.js';
import { readTuned } from './tuned.js';

/** The commonest letters of minified code come first, as they compress best. */
const LETTERS = [...'tesnoriacfhdulpgmybwvkSxjAEOTCPRDINLFMVqzBGHJKQUWXYZ'];
export const SHORT_NAMES = [...LETTERS, ...LETTERS.map((letter) => `${letter}$`)];

/** An optional property may be read from an object that lacks it, which must then have nothing under its short name. */
export function mayShareName(a, b) {
  return !a.isOptional && !b.isOptional && !a.neighbours.has(b.name);
}

/**
 * Gives each property its preferred name if that is free, and otherwise the first that is. Two properties that no
 * object has together may get the same one.
 */
export function assignShortNames(properties, preferred) {
  const holders = new Map(SHORT_NAMES.map((name) => [name, []]));
  const names = new Map();
  function assign(property, candidates) {
    const name = candidates.find((each) => holders.get(each)?.every((holder) => mayShareName(property, holder)));
    if (name === undefined) return false;
    holders.get(name).push(property);
    names.set(property.name, name);
    return true;
  }
  const mostUsedFirst = properties.toSorted((a, b) => b.uses - a.uses || (a.name < b.name ? -1 : 1));
  for (const property of mostUsedFirst.filter((each) => !assign(each, [preferred.get(each.name)]))) {
    if (!assign(property, SHORT_NAMES)) throw new Error(`No name is left for "${property.name}". Add to SHORT_NAMES.`);
  }
  return names;
}

function renameProperties(source, names) {
  const mangleProps = new RegExp(`^(${[...names.keys()].join('|')})$`);
  return transformSync(source, { mangleProps, mangleCache: Object.fromEntries(names) }).code;
}

/** Another version has other names, so it must not take this version's containers for its own. */
function markVersion(source, names) {
  const hash = createHash('sha256')
    .update([...names].sort().join())
    .digest('hex')
    .slice(0, 6);
  return source.replace('"mortise-di.scope"', `"mortise-di.scope.${hash}"`);
}

export const withShortNames = (source, names) => markVersion(renameProperties(source, names), names);

/**
 * A Rollup plugin that gives the same short names in every build. It works on each module, and not on the bundle, where
 * a CommonJS export is a property too.
 */
export function shortProperties() {
  let names;
  return {
    name: 'short-properties',
    transform(source) {
      names ??= assignShortNames(findProperties(), readTuned().names);
      return withShortNames(source, names);
    },
  };
}
