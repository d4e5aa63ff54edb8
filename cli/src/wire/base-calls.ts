// Reads from the text of the base what its type doesn't hold.
import ts from 'typescript';
import { symbolOfValue } from './symbols';

export interface BaseCall {
  /** Where the key is written. */
  at: ts.Node;
  /** The class or function that provides it. The key's type may be only an interface that this implements. */
  provider?: ts.Symbol;
  /** The names that an inline function destructures, which aren't part of its type. */
  reads?: string[];
  /** The target of an alias. After `as`, its type is that of a transient. */
  aliasOf?: string;
  /** Provided by a `Module` type, which gives each of its keys all its needs, whether or not the key has them. */
  hasSharedNeeds?: boolean;
}

function readsOf(provider: ts.Expression, options: ts.Expression | undefined): string[] {
  const isInline = ts.isArrowFunction(provider) || ts.isFunctionExpression(provider);
  const deps = isInline ? provider.parameters[0] : undefined;
  if (!deps || deps.type || !ts.isObjectBindingPattern(deps.name)) return [];
  const inject =
    options && ts.isObjectLiteralExpression(options)
      ? options.properties.filter(ts.isPropertyAssignment).find(({ name }) => name.getText() === 'inject')?.initializer
      : options;
  // An inject list is in the type, and so are the names that an inject map redirects.
  if (inject && !ts.isObjectLiteralExpression(inject)) return [];
  const textOf = (name: ts.Node | undefined): string[] =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? [name.text] : [];
  const redirected = inject?.properties.flatMap(({ name }) => textOf(name)) ?? [];
  return deps.name.elements
    .flatMap(({ propertyName, name }) => textOf(propertyName ?? name))
    .filter((name) => !redirected.includes(name));
}

function keysOfModuleType(checker: ts.TypeChecker, module: ts.Expression): string[] {
  const { aliasSymbol, aliasTypeArguments } = checker.getTypeAtLocation(module);
  const provides = aliasSymbol?.name === 'Module' ? aliasTypeArguments?.[0].getProperty('provides') : undefined;
  return provides
    ? checker
        .getTypeOfSymbol(provides)
        .getProperties()
        .map(({ name }) => name)
    : [];
}

/** The `register*` and `import` calls of a file, by their keys. */
export function readBaseCalls(checker: ts.TypeChecker, source: ts.SourceFile): Map<string, BaseCall> {
  const calls = new Map<string, BaseCall>();
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
    const method = node.expression.name.text;
    const [key, provider, options] = node.arguments;
    if (method === 'import' && key) {
      for (const name of keysOfModuleType(checker, key)) calls.set(name, { at: key, hasSharedNeeds: true });
    }
    if (!method.startsWith('register') || !provider || !ts.isStringLiteralLike(key)) return;
    const builds = /^register(Singleton|Scoped|Transient|Factory)$/.test(method);
    calls.set(key.text, {
      at: key,
      provider: builds ? symbolOfValue(checker, provider) : undefined,
      aliasOf: method === 'registerAlias' && ts.isStringLiteralLike(provider) ? provider.text : undefined,
      reads: builds ? readsOf(provider, options) : [],
    });
  };
  visit(source);
  return calls;
}
