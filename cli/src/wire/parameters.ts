// Reads what a provider takes, and refuses the providers whose needs an inject list can't meet.
import ts from 'typescript';
import { quote } from '../text';
import { readRequests } from './decorators';
import type { Finding, Parameter, Provider, Slot } from './model';
import { superclassesOf } from './scan';
import { decoratorsOf, hasModifier, heritageOf, isUnresolved, membersOfUnion, needsNoArguments } from './symbols';

const DEPS_NAMES = ['deps', 'dependencies'];

/** A refusal whose remedy is to take the provider out of this command's hands. */
export function registerByHand(provider: Provider, at: ts.Node, message: string, options = '[…]'): Finding {
  const line = `.registerSingleton(${quote(provider.key)}, ${provider.name}, ${options})`;
  return { at, message, remedy: 'Register it in the base:', line };
}

/** The classes and functions that provide a class's constructor and members: itself, then what it extends. */
function lineageOf(checker: ts.TypeChecker, { symbol }: Provider): ts.ClassLikeDeclaration[] {
  const symbols = [symbol, ...superclassesOf(checker, symbol).map((type) => type.getSymbol())];
  return symbols.flatMap((each) => each?.declarations?.filter(ts.isClassLike) ?? []);
}

function injectedMembers(checker: ts.TypeChecker, provider: Provider): Finding[] {
  const injects = (node: ts.Node): boolean =>
    decoratorsOf(node).some(({ expression }) =>
      /inject|autowire/i.test((ts.isCallExpression(expression) ? expression.expression : expression).getText()),
    );
  return lineageOf(checker, provider)
    .flatMap(({ members }) => [...members])
    .filter(
      (member) => member.name && (injects(member) || (ts.isFunctionLike(member) && member.parameters.some(injects))),
    )
    .map((member) => {
      const name = member.name!.getText();
      const message = `${quote(provider.key)} has the injected property ${quote(name)}, which would stay unset.`;
      const finding = registerByHand(provider, member, message, '{ inject: […], init: (service, deps) => … }');
      return { ...finding, remedy: 'Make it a parameter of the constructor, or register the class in the base:' };
    });
}

/** A class that inherits its constructor from a class that can't be found seems to take nothing. */
function unknownConstructor(checker: ts.TypeChecker, provider: Provider): Finding[] {
  if (provider.signatures[0].declaration) return [];
  return lineageOf(checker, provider)
    .flatMap((node) => heritageOf(checker.getTypeAtLocation(node).getSymbol(), ts.SyntaxKind.ExtendsKeyword))
    .filter(({ expression }) => checker.getTypeAtLocation(expression).flags & ts.TypeFlags.Any)
    .map((at) => ({
      at,
      message: `${quote(provider.key)} inherits its constructor from ${at.expression.getText()}, whose type isn't known.`,
      remedy: 'Mend the import, or give the class a constructor.',
    }));
}

/** The names that a pattern reads, each with its element. Undefined if a name is computed. */
function namesRead({ elements }: ts.ObjectBindingPattern): Map<string, ts.BindingElement> | undefined {
  const names = new Map<string, ts.BindingElement>();
  for (const element of elements.filter(({ dotDotDotToken }) => !dotDotDotToken)) {
    const name = element.propertyName ?? element.name;
    if (!ts.isIdentifier(name) && !ts.isStringLiteral(name)) return undefined;
    names.set(name.text, element);
  }
  return names;
}

/** The properties to fill, or why they can't be told. */
function propertiesOf(
  checker: ts.TypeChecker,
  node: ts.ParameterDeclaration,
  type: ts.Type,
): Parameter['properties'] | string {
  const pattern = ts.isObjectBindingPattern(node.name) ? node.name : undefined;
  const read = pattern ? namesRead(pattern) : new Map<string, ts.BindingElement>();
  if (!read) return 'destructures a computed name';
  const names = new Set(read.keys());
  if (!pattern || pattern.elements.some(({ dotDotDotToken }) => dotDotDotToken)) {
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) || type.getStringIndexType() || type.isUnion()) {
      return `has the type ${checker.typeToString(type)}, which doesn't list what it needs`;
    }
    for (const property of type.getProperties()) if (!property.name.startsWith('__@')) names.add(property.name);
  }
  return [...names].map((name) => {
    const property = type.getProperty(name);
    const element = read.get(name);
    const declared = property?.declarations?.find((each) => each.getSourceFile() === node.getSourceFile());
    return {
      name,
      type: property
        ? checker.getTypeOfSymbol(property)
        : (type.getStringIndexType() ?? checker.getTypeAtLocation(element!)),
      optional: Boolean(element?.initializer || (property && property.flags & ts.SymbolFlags.Optional)),
      at: element ?? declared ?? node,
    };
  });
}

/** Whether no object of services could be of this type, as for `dependencies: DependencyGraph` or `deps: string[]`. */
function excludesPlainObjects(checker: ts.TypeChecker, type: ts.Type): boolean {
  const isPrivate = ({ valueDeclaration, name }: ts.Symbol): boolean =>
    name.startsWith('#') || hasModifier(valueDeclaration, ts.ModifierFlags.NonPublicAccessibilityModifier);
  // Arrays, maps, sets and strings are all iterable.
  const isIterator = ({ name }: ts.Symbol): boolean => name.startsWith('__@iterator');
  return membersOfUnion(type.isUnion() ? type.getNonNullableType() : type).every(
    (member) =>
      member.flags & (ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike) ||
      checker.isArrayType(member) ||
      member.getCallSignatures().length > 0 ||
      member.getProperties().some((property) => isPrivate(property) || isIterator(property)),
  );
}

function isTakenByProperties(checker: ts.TypeChecker, node: ts.ParameterDeclaration, { name, type }: Slot): boolean {
  if (ts.isObjectBindingPattern(node.name)) return true;
  return DEPS_NAMES.includes(name ?? '') && !isUnresolved(checker, type) && !excludesPlainObjects(checker, type);
}

/** Adds to `errors` what keeps the provider from being wired, and gives the parameters that could be read. */
export function readParameters(checker: ts.TypeChecker, provider: Provider, errors: Finding[]): Parameter[] {
  const who = quote(provider.key);
  if (provider.isClass) errors.push(...injectedMembers(checker, provider), ...unknownConstructor(checker, provider));
  if (provider.signatures.length > 1) {
    // A subclass of `Map` or `Set` inherits overloads, and is meant to start empty.
    const isInherited = provider.signatures.every(({ declaration }) => declaration?.getSourceFile().isDeclarationFile);
    if (isInherited && provider.signatures.some((signature) => needsNoArguments(checker, signature))) return [];
    errors.push(registerByHand(provider, provider.at, `${who} has overloads, so what it takes is ambiguous.`));
    return [];
  }
  return provider.signatures[0].parameters.flatMap((symbol, index): Parameter[] => {
    const node = symbol.valueDeclaration;
    const refuse = (reason: string): never[] => {
      errors.push(registerByHand(provider, node ?? provider.at, `Parameter ${index + 1} of ${who} ${reason}.`));
      return [];
    };
    if (!node || !ts.isParameter(node)) return refuse('has no declaration');
    if (node.dotDotDotToken) return refuse('is a rest parameter');
    const type = checker.getTypeOfSymbol(symbol);
    const { named, unknownKey, hasSymbol } = readRequests(checker, node, type);
    if (unknownKey) return refuse(`asks for the key ${unknownKey}, whose value isn't a constant`);
    const [requested, ...others] = new Set(named);
    if (others.length > 0) return refuse('has decorators that ask for different services');
    const name = ts.isIdentifier(node.name) ? node.name.text : undefined;
    const optional = checker.isOptionalParameter(node) || node.initializer !== undefined;
    // An inherited parameter may be declared in a package, where the user can't act on it.
    const at = node.getSourceFile().isDeclarationFile ? provider.at : node;
    const slot: Slot = { name, type, optional, at, requested, hasSymbol };
    if (requested !== undefined || !isTakenByProperties(checker, node, slot)) return [slot];
    const properties = propertiesOf(checker, node, type.isUnion() ? type.getNonNullableType() : type);
    return typeof properties === 'string' ? refuse(properties) : [{ ...slot, properties }];
  });
}
