// Lays the bundle out so that it compresses well: each function as an arrow function, and similar ones side by side.
import { readFileSync } from 'node:fs';
import { parse } from 'acorn';

export const ORDER_FILE = new URL('order.txt', import.meta.url);

export const statementsOf = (source) => parse(source, { ecmaVersion: 'latest', sourceType: 'module' }).body;

/** The name that a statement declares, if running it reads no other name, so that it can stand anywhere. */
export function movableName({ type, id, superClass, kind, declarations }) {
  if (type === 'FunctionDeclaration' || (type === 'ClassDeclaration' && !superClass)) return id.name;
  const isConstant = kind === 'const' && declarations.length === 1;
  const isSelfContained = isConstant && ['ArrowFunctionExpression', 'Literal'].includes(declarations[0].init.type);
  return isSelfContained ? declarations[0].id.name : undefined;
}

/** Moves those statements to the top, in the given order of names. A name that isn't in it comes first. */
export function layOut(source, order) {
  function textOf({ type, id, async, body, start, end }) {
    if (type !== 'FunctionDeclaration') return source.slice(start, end);
    return `const ${id.name} = ${async ? 'async ' : ''}${source.slice(id.end, body.start)}=> ${source.slice(body.start, end)};`;
  }
  function rank(statement) {
    if (statement.directive) return -2;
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
  renderChunk: (source) => layOut(source, readFileSync(ORDER_FILE, 'utf8').split('\n')),
};
