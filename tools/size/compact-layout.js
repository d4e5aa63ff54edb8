// Lays the bundle out so that it compresses well: each function as an arrow function, and similar ones side by side.
import { parse } from 'acorn';
import { recursive } from 'acorn-walk';
import { readTuned } from './tuned.js';

const BUILT_IN_NAMES = ['Map', 'Object', 'Promise', 'Symbol', 'WeakMap', 'undefined'];

export const statementsOf = (source) => parse(source, { ecmaVersion: 'latest', sourceType: 'module' }).body;

/** Whether running a statement reads no name but the language's own. The functions in it run later. */
function isSelfContained(statement) {
  let readsOwnName = false;
  recursive(statement, undefined, {
    Function() {},
    Identifier: ({ name }) => (readsOwnName ||= !BUILT_IN_NAMES.includes(name)),
  });
  return !readsOwnName;
}

/** The name that a statement declares, if the statement can stand anywhere. */
export function movableName(statement) {
  const { id } = statement.declarations?.length === 1 ? statement.declarations[0] : statement;
  return isSelfContained(statement) ? id?.name : undefined;
}

/** Moves those statements to the top, in the given order of names. A name that isn't in it comes early. */
export function layOut(source, order) {
  function textOf({ type, id, async, body, start, end }) {
    if (type !== 'FunctionDeclaration') return source.slice(start, end);
    return `const ${id.name} = ${async ? 'async ' : ''}${source.slice(id.end, body.start)}=> ${source.slice(body.start, end)};`;
  }
  function rank(statement) {
    if (statement.directive) return -3;
    // A minifier puts a number in the place of its name only if it is declared before everything else.
    if (typeof statement.declarations?.[0].init?.value === 'number') return -2;
    const name = movableName(statement);
    return name === undefined ? order.length : order.indexOf(name);
  }
  return statementsOf(source)
    .sort((a, b) => rank(a) - rank(b))
    .map(textOf)
    .join('\n');
}

export const compactLayout = {
  name: 'compact-layout',
  renderChunk: (source) => layOut(source, readTuned().order),
};
