// Lays the bundle out so that it compresses well, with similar functions side by side, and so that V8 reads it quickly.
import { parse } from 'acorn';
import { recursive } from 'acorn-walk';
import { transformSync } from 'esbuild';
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

/**
 * A function becomes a constant, which V8 calls without checking that it is still the same. An arrow function compresses
 * best, but V8 parses one in full at import and only skims a `function`, so arrows are for those that only return.
 */
function textOf({ type, id, async, body, start, end }, source) {
  if (type !== 'FunctionDeclaration') return source.slice(start, end);
  const [parameters, block] = [source.slice(id.end, body.start), source.slice(body.start, end)];
  const onlyReturns = body.body[0]?.type === 'ReturnStatement';
  const fn = onlyReturns ? `${parameters}=> ${block}` : `function ${parameters}${block}`;
  return `const ${id.name} = ${async ? 'async ' : ''}${fn};`;
}

/** Moves those statements to the top, in the given order of names. A name that isn't in it comes early. */
export function layOut(source, order) {
  function rank(statement) {
    if (statement.directive) return -3;
    // A minifier puts a number in the place of its name only if it is declared before everything else.
    if (typeof statement.declarations?.[0].init?.value === 'number') return -2;
    const name = movableName(statement);
    return name === undefined ? order.length : order.indexOf(name);
  }
  return statementsOf(source)
    .sort((a, b) => rank(a) - rank(b))
    .map((statement) => textOf(statement, source))
    .join('\n');
}

/** Only these are minified: other values would lose the annotations that let a bundler drop them when unused. */
function isFunctionOrClass({ type, declarations }) {
  return type === 'ClassDeclaration' || /Function/.test(declarations?.[0].init?.type);
}

/**
 * Minifying takes a fifth off the time of an import. Each declaration is minified alone, so top-level names stay, and
 * stack traces show them. Lines stay short, as Node prints the line of an uncaught error.
 */
function minifyDeclarations(source) {
  const options = { minify: true, lineLimit: 120, target: 'es2022' };
  const texts = statementsOf(source).map((statement) => {
    const text = source.slice(statement.start, statement.end);
    return isFunctionOrClass(statement) ? transformSync(text, options).code : `${text}\n`;
  });
  return texts.join('');
}

export const compact = (source, order) => minifyDeclarations(layOut(source, order));

export const compactLayout = {
  name: 'compact-layout',
  renderChunk: (source) => compact(source, readTuned().order),
};
