// Reads from the source what the user calls a container.
import ts from 'typescript';
import type { Place } from './snapshot';

/** The nodes that hold a position, innermost first. It is a loop because a long chain of calls nests deeply. */
function nodesAt(source: ts.SourceFile, position: number): ts.Node[] {
  const nodes: ts.Node[] = [];
  const holds = (node: ts.Node): ts.Node | undefined =>
    node.pos <= position && position < node.end ? node : undefined;
  for (let node = source.forEachChild(holds); node; node = node.forEachChild(holds)) nodes.push(node);
  return nodes.reverse();
}

/**
 * The name of the container whose method is called at a place: `billing` for `const billing = new Container().register()`,
 * for `billing.register()`, and for `function billing() { return new Container().register(); }`.
 */
export function variableNameAt(source: ts.SourceFile, { line, column }: Place): string | undefined {
  const nodes = nodesAt(source, source.getLineStarts()[line] + column);
  const method = nodes.find(ts.isPropertyAccessExpression);
  if (method && ts.isIdentifier(method.expression)) return method.expression.text;
  for (const [i, node] of nodes.entries()) {
    // In `const wiring = base.import(new Container().register())`, the variable is another container's.
    const isArgument = ts.isCallExpression(node) && node.arguments.some((argument) => argument === nodes[i - 1]);
    if (isArgument) return undefined;
    if (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isPropertyAssignment(node)) {
      return node.name && ts.isIdentifier(node.name) ? node.name.text : undefined;
    }
  }
  return undefined;
}
