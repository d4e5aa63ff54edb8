// Compares two wirings, layout aside, so that a project may run its formatter and import sorter on the output.
import ts from 'typescript';

/** The tree of a node, without what a formatter may change: spaces, comments, quotes, commas and parentheses. */
function structureOf(node: ts.Node): string {
  if (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) {
    const isName = ts.isIdentifier(node) || (ts.isPropertyAssignment(node.parent) && node.parent.name === node);
    return isName ? node.text : JSON.stringify(node.text);
  }
  if (ts.isParenthesizedExpression(node)) return structureOf(node.expression);
  const children: string[] = [];
  ts.forEachChild(node, (child) => void children.push(structureOf(child)));
  if (ts.isNamedImports(node)) children.sort();
  if (ts.isTypeOnlyImportDeclaration(node)) children.push('type');
  return `${node.kind}(${children.join()})`;
}

function structureOfText(text: string): string {
  const { statements } = ts.createSourceFile('wiring.ts', text, ts.ScriptTarget.Latest, true);
  const imports = statements.filter(ts.isImportDeclaration).map(structureOf).sort();
  return [...imports, ...statements.filter((each) => !ts.isImportDeclaration(each)).map(structureOf)].join('\n');
}

/** Whether `existing` is `generated` in another layout. */
export function isSameCode(existing: string, generated: string): boolean {
  if (existing === generated) return true;
  if (structureOfText(existing) !== structureOfText(generated)) return false;
  // The parser makes up what is missing, such as the last bracket of a file that was cut short.
  return !ts.transpileModule(existing, { reportDiagnostics: true }).diagnostics?.length;
}
