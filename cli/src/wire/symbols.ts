// Small questions about symbols and declarations that several steps ask.
import ts from 'typescript';
import { showPath } from '../terminal';

/** `file:line`, as editors and terminals link it. */
export function locationOf(node: ts.Node): string {
  const source = node.getSourceFile();
  return `${showPath(source.fileName)}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}

export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The class or function that an expression stands for, through imports and variables. */
export function symbolOfValue(checker: ts.TypeChecker, expression: ts.Expression): ts.Symbol | undefined {
  return checker.getTypeAtLocation(expression).getSymbol();
}

export function hasModifier(declaration: ts.Declaration | undefined, flags: ts.ModifierFlags): boolean {
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & flags) !== 0;
}

/** The `extends` or `implements` entries of a class or an interface, from all its declarations. */
export function heritageOf(symbol: ts.Symbol | undefined, token?: ts.SyntaxKind): ts.ExpressionWithTypeArguments[] {
  return (symbol?.declarations ?? [])
    .flatMap((node) => ((ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) && node.heritageClauses) || [])
    .flatMap((clause) => (token === undefined || clause.token === token ? clause.types : []));
}

export function decoratorsOf(node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

/** Whether this is the `any` that stands for a type that the compiler couldn't find, rather than a written one. */
export function isUnresolved(checker: ts.TypeChecker, type: ts.Type): boolean {
  const { intrinsicName } = type as { intrinsicName?: string };
  return type !== checker.getAnyType() && (intrinsicName === 'error' || intrinsicName === 'unresolved');
}

export function membersOfUnion(type: ts.Type): readonly ts.Type[] {
  if (type.isUnion()) return type.types;
  return type.flags & ts.TypeFlags.Never ? [] : [type];
}

export function isReference(type: ts.Type): type is ts.TypeReference {
  return Boolean(type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference);
}

export function needsNoArguments(checker: ts.TypeChecker, { parameters }: ts.Signature): boolean {
  return parameters.every(
    ({ valueDeclaration: node }) =>
      node && ts.isParameter(node) && (node.dotDotDotToken || checker.isOptionalParameter(node)),
  );
}
