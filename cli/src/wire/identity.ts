// Decides whether a service is, extends or implements a type. It goes by declarations, because assignability would
// take any class of the same shape.
import ts from 'typescript';
import { heritageOf, isReference } from './symbols';

/** A type as a generic declaration wrote it, with what that declaration's type parameters stand for. */
export interface Supertype {
  type: ts.Type;
  bindings: ReadonlyMap<ts.Type, Supertype>;
}

const unbound = (type: ts.Type): Supertype => ({ type, bindings: new Map() });

/** What all the instantiations of a generic type share. Any other type is its own. */
export function declarationOf(type: ts.Type): object {
  if (isReference(type)) return type.target;
  return type.aliasTypeArguments?.length ? type.aliasSymbol! : type;
}

function argumentsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  // The compiler may add the type of `this` as one more argument.
  if (isReference(type)) return checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0);
  return type.aliasTypeArguments ?? [];
}

export function isGeneric(checker: ts.TypeChecker, type: ts.Type): boolean {
  return argumentsOf(checker, type).length > 0;
}

/** The type itself, and all that it extends or implements. */
export function supertypesOf(checker: ts.TypeChecker, type: ts.Type): Supertype[] {
  const found: Supertype[] = [];
  const visit = ({ type, bindings }: Supertype, subtypes: readonly ts.Type[]): void => {
    if (subtypes.includes(type)) return;
    found.push({ type, bindings });
    const path = [...subtypes, type];
    if (type.isIntersection()) for (const part of type.types) visit({ type: part, bindings }, path);
    const declared = isReference(type) ? type.target : type;
    if (!declared.isClassOrInterface()) return;
    const given = argumentsOf(checker, type);
    const inner = new Map(declared.typeParameters?.map((parameter, i) => [parameter, { type: given[i], bindings }]));
    const implemented = heritageOf(declared.symbol, ts.SyntaxKind.ImplementsKeyword).map(checker.getTypeAtLocation);
    for (const parent of [...checker.getBaseTypes(declared), ...implemented]) {
      visit({ type: parent, bindings: inner }, path);
    }
  };
  visit(unbound(type), []);
  return found;
}

/** Whether two types have one declaration and the same type arguments. */
export function isSameType(
  checker: ts.TypeChecker,
  { type, bindings }: Supertype,
  wanted: ts.Type,
  depth = 0,
): boolean {
  const bound = bindings.get(type);
  if (bound) return isSameType(checker, bound, wanted, depth);
  if (type === wanted) return true;
  // Type arguments can be recursive.
  if (depth > 10) return false;
  if (declarationOf(type) === declarationOf(wanted)) {
    const [own, others] = [argumentsOf(checker, type), argumentsOf(checker, wanted)];
    return own.every((each, i) => isSameType(checker, { type: each, bindings }, others[i], depth + 1));
  }
  // A type argument such as `{ id: string }` is a new type wherever it is written.
  const isLiteral = (each: ts.Type): boolean => !each.aliasSymbol && each.getSymbol()?.name === '__type';
  return (
    isLiteral(type) &&
    isLiteral(wanted) &&
    checker.typeToString(type) === checker.typeToString(wanted) &&
    checker.isTypeAssignableTo(type, wanted) &&
    checker.isTypeAssignableTo(wanted, type)
  );
}

/** The symbol that names a type in messages and keys. */
export function namingSymbol(type: ts.Type): ts.Symbol | undefined {
  const symbol = type.aliasSymbol ?? type.getSymbol();
  return symbol?.name.startsWith('__') ? undefined : symbol;
}

/**
 * Whether a type says which service is meant. Primitives, unions, arrays and the types of JavaScript and Node don't:
 * that a service happens to extend `EventEmitter` doesn't make it the one for `events: EventEmitter`.
 */
export function identifiesService(program: ts.Program, type: ts.Type): boolean {
  if (type.isIntersection()) return type.types.every((part) => part.flags & ts.TypeFlags.Object);
  if (!(type.flags & ts.TypeFlags.Object)) return false;
  const symbol = isReference(type) ? type.getSymbol() : (type.aliasSymbol ?? type.getSymbol());
  const isBuiltIn = (node: ts.Node): boolean =>
    program.isSourceFileDefaultLibrary(node.getSourceFile()) ||
    /\/node_modules\/(@types\/node|undici-types)\//.test(node.getSourceFile().fileName);
  const declarations = symbol?.declarations ?? [];
  return declarations.length > 0 && !declarations.some(isBuiltIn);
}
