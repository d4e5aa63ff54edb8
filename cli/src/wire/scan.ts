// Finds the exports of a file that are services.
import { resolve } from 'node:path';
import ts from 'typescript';
import { showPath } from '../terminal';
import { capitalize, keyOfFile, lowerCamel } from './names';
import type { Provider } from './model';
import { hasModifier, heritageOf, resolveAlias } from './symbols';

export interface Skipped {
  name: string;
  reason: string;
}

/** The types of the classes that a class extends, nearest first. */
export function superclassesOf(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Type[] {
  const declared = checker.getDeclaredTypeOfSymbol(symbol);
  const parents = declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
  // A mixin's type is an intersection.
  return parents
    .flatMap((parent) => (parent.isIntersection() ? parent.types : parent))
    .flatMap((parent) => [parent, ...(parent.getSymbol() ? superclassesOf(checker, parent.symbol) : [])]);
}

function reasonToSkip(checker: ts.TypeChecker, { at, symbol, isClass, signatures }: Provider): string | undefined {
  if (hasModifier(at as ts.Declaration, ts.ModifierFlags.Abstract)) return 'abstract';
  if (hasModifier(at as ts.Declaration, ts.ModifierFlags.Ambient)) return 'only declared';
  if (signatures.some((signature) => signature.typeParameters?.length)) return 'generic';
  const isHidden = ({ declaration }: ts.Signature): boolean =>
    hasModifier(declaration, ts.ModifierFlags.NonPublicAccessibilityModifier);
  if (signatures.some(isHidden)) return 'no public constructor';
  const error = checker.resolveName('Error', undefined, ts.SymbolFlags.Type, false);
  if (isClass && superclassesOf(checker, symbol).some((parent) => parent.getSymbol() === error)) return 'an error';
  return undefined;
}

function isTypeOnly({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
}

function withoutCasts(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node) ? withoutCasts(node.expression) : node;
}

/** The provider that an export is, if it is a class or the default function, and is declared in this file. */
function providerOf(checker: ts.TypeChecker, source: ts.SourceFile, exported: ts.Symbol): Provider | undefined {
  const value = resolveAlias(checker, exported);
  if (isTypeOnly(exported) || value.valueDeclaration?.getSourceFile() !== source) return undefined;
  const isDefault = exported.name === 'default';
  if (!isDefault && !(value.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable))) return undefined;
  const type = checker.getTypeOfSymbol(value);
  const variable = ts.isVariableDeclaration(value.valueDeclaration) ? value.valueDeclaration : undefined;
  // A value that is annotated or cast has the symbol of that type, so ask the expression itself.
  const written = ts.isExportAssignment(value.valueDeclaration)
    ? value.valueDeclaration.expression
    : variable?.initializer;
  const symbol = (written ? checker.getTypeAtLocation(withoutCasts(written)) : type).getSymbol();
  const at = symbol?.valueDeclaration;
  if (!symbol || at?.getSourceFile() !== source) return undefined;

  const isClass = ts.isClassLike(at);
  const signatures = isClass ? type.getConstructSignatures() : type.getCallSignatures();
  if (signatures.length === 0 || !(isClass || (isDefault && ts.isFunctionLike(at)))) return undefined;
  const result = signatures[0].getReturnType();
  const file = resolve(source.fileName);
  const ownName = isDefault ? (variable ?? (at as ts.NamedDeclaration)).name?.getText() : exported.name;
  const key = isClass && ownName ? lowerCamel(ownName) : keyOfFile(file);
  return {
    key,
    exported: { file, name: exported.name },
    name: ownName ?? `${isClass ? '' : 'create'}${capitalize(key)}`,
    symbol,
    at,
    isClass,
    hasStaticMembers: type.getProperties().some(({ name }) => name !== 'prototype'),
    type: isClass ? result : awaited(checker, result),
    signatures,
  };
}

/** Mortise awaits a promise, but takes a bare thenable, such as a query builder, as the service. */
function awaited(checker: ts.TypeChecker, type: ts.Type): ts.Type {
  const isPromise = (each: ts.Type): boolean => ['then', 'catch', 'finally'].every((name) => each.getProperty(name));
  return (type.isUnion() ? type.types : [type]).some(isPromise) ? (checker.getAwaitedType(type) ?? type) : type;
}

function assignsExports(statement: ts.Statement): boolean {
  if (ts.isExportAssignment(statement)) return Boolean(statement.isExportEquals);
  if (!ts.isExpressionStatement(statement) || !ts.isBinaryExpression(statement.expression)) return false;
  return /^(module\.)?exports\b/.test(statement.expression.left.getText());
}

export function scan(checker: ts.TypeChecker, source: ts.SourceFile): { providers: Provider[]; skipped: Skipped[] } {
  const module = checker.getSymbolAtLocation(source);
  // A class that is exported twice is one service, under its named export if it has one.
  const found = new Map<ts.Symbol, Provider>();
  for (const exported of module ? checker.getExportsOfModule(module) : []) {
    const provider = providerOf(checker, source, exported);
    const earlier = provider && found.get(provider.symbol);
    if (provider && (!earlier || earlier.exported.name === 'default')) found.set(provider.symbol, provider);
  }
  const providers: Provider[] = [];
  const skipped: Skipped[] = [];
  if (found.size === 0 && source.statements.some(assignsExports)) {
    skipped.push({ name: showPath(source.fileName), reason: 'uses export = or module.exports' });
  }
  for (const provider of [...found.values()].sort((a, b) => a.at.pos - b.at.pos)) {
    const reason = reasonToSkip(checker, provider);
    if (reason) skipped.push({ name: provider.name, reason });
    else providers.push(provider);
  }
  return { providers, skipped };
}

export function extendsAnything({ symbol }: Provider): boolean {
  return heritageOf(symbol, ts.SyntaxKind.ExtendsKeyword).length > 0;
}
