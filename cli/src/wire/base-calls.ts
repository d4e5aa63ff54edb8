// Reads from the text of the base what its type doesn't hold.
import ts from 'typescript';
import { groupBy } from '../collections';
import { symbolOfValue } from './symbols';

export interface BaseCall {
  /** Where the key is written. */
  at: ts.Node;
  /** The class or function that provides it. The key's type may be only an interface that this implements. */
  provider?: ts.Symbol;
  /** The needs that aren't part of its type: what inline providers and decorators destructure, and `tagged` keys. */
  reads?: string[];
  /** The target of an alias. After `as`, its type is that of a transient. */
  aliasOf?: string;
  /** Provided by a `Module` type, which gives each of its keys all its needs, whether or not the key has them. */
  hasSharedNeeds?: boolean;
}

function optionOf(options: ts.Expression | undefined, option: string): ts.Expression | undefined {
  if (!options || !ts.isObjectLiteralExpression(options)) return undefined;
  return options.properties.filter(ts.isPropertyAssignment).find(({ name }) => name.getText() === option)?.initializer;
}

/** The names that an inline function destructures from its parameter number `position`. */
function readsOf(provider: ts.Expression, options: ts.Expression | undefined, position = 0): string[] {
  const isInline = ts.isArrowFunction(provider) || ts.isFunctionExpression(provider);
  const deps = isInline ? provider.parameters[position] : undefined;
  if (!deps || deps.type || !ts.isObjectBindingPattern(deps.name)) return [];
  const inject = options && ts.isObjectLiteralExpression(options) ? optionOf(options, 'inject') : options;
  // An inject list is in the type, and so are the names that an inject map redirects.
  if (inject && !ts.isObjectLiteralExpression(inject)) return [];
  const textOf = (name: ts.Node | undefined): string[] =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? [name.text] : [];
  const redirected = inject?.properties.flatMap(({ name }) => textOf(name)) ?? [];
  return deps.name.elements
    .flatMap(({ propertyName, name }) => textOf(propertyName ?? name))
    .filter((name) => !redirected.includes(name));
}

function stringsOf(checker: ts.TypeChecker, expressions: readonly ts.Expression[]): string[] {
  return expressions.map(checker.getTypeAtLocation).flatMap((type) => (type.isStringLiteral() ? type.value : []));
}

function tagsGiven(checker: ts.TypeChecker, options: ts.Expression | undefined): string[] {
  const tags = optionOf(options, 'tags');
  return tags && ts.isArrayLiteralExpression(tags) ? stringsOf(checker, tags.elements) : [];
}

/** The tags of the `tagged` calls in an inject list or in options, but not those that `ambient` wraps. */
function tagsNeeded(checker: ts.TypeChecker, node: ts.Node | undefined): string[] {
  if (!node || ts.isFunctionLike(node)) return [];
  if (ts.isCallExpression(node) && node.expression.getText() === 'ambient') return [];
  if (ts.isCallExpression(node) && node.expression.getText() === 'tagged') return stringsOf(checker, node.arguments);
  return node.getChildren().flatMap((child) => tagsNeeded(checker, child));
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

/** The `register*`, `decorate` and `import` calls of a file, by their keys. */
export function readBaseCalls(checker: ts.TypeChecker, source: ts.SourceFile): Map<string, BaseCall> {
  const calls = new Map<string, BaseCall>();
  const tags = new Map<string, { given: string[]; needed: string[] }>();
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return;
    const method = node.expression.name.text;
    const [key, provider, options] = node.arguments;
    if (method === 'import' && key) {
      for (const name of keysOfModuleType(checker, key)) calls.set(name, { at: key, hasSharedNeeds: true });
    }
    if (!provider || !ts.isStringLiteralLike(key)) return;
    if (method === 'decorate') calls.get(key.text)?.reads?.push(...readsOf(provider, options, 1));
    if (!method.startsWith('register')) return;
    tags.set(key.text, { given: tagsGiven(checker, options), needed: tagsNeeded(checker, options) });
    const builds = /^register(Singleton|Scoped|Transient|Factory)$/.test(method);
    calls.set(key.text, {
      at: key,
      provider: builds ? symbolOfValue(checker, provider) : undefined,
      aliasOf: method === 'registerAlias' && ts.isStringLiteralLike(provider) ? provider.text : undefined,
      reads: builds ? readsOf(provider, options) : [],
    });
  };
  visit(source);
  const members = groupBy([...tags.keys()], (key) => tags.get(key)!.given);
  for (const [key, { needed }] of tags) calls.get(key)!.reads?.push(...needed.flatMap((tag) => members.get(tag) ?? []));
  return calls;
}
