// Asks the compiler which properties are the engine's own, and which of them an object can have together.
import { resolve } from 'node:path';
import ts from 'typescript';
import { SHARED_PROPERTIES } from './shared-properties.js';

/** `mortise-di/compile` reads the engine's plans, so it must use the same names for their properties. */
const ENTRY_POINTS = [resolve('src/index.ts'), resolve('src/compile/index.ts')];

/** These declare what users see, and have no property of the engine's. */
const PUBLIC_FILES = /\/src\/(types\/|isolate\/|(container|helpers|index)\.ts)/;

function forEachNode(node, visit) {
  visit(node);
  ts.forEachChild(node, (child) => forEachNode(child, visit));
}

/** The properties that a node reads or defines by name, as `[name, the type that is to have it]`. */
function propertiesNamedBy(node, checker) {
  if (ts.isPropertyAccessExpression(node)) return [[node.name, checker.getTypeAtLocation(node.expression)]];
  if (ts.isObjectBindingPattern(node)) {
    const named = node.elements.filter(({ dotDotDotToken }) => !dotDotDotToken);
    return named.map(({ propertyName, name }) => [propertyName ?? name, checker.getTypeAtLocation(node)]);
  }
  if (!ts.isObjectLiteralExpression(node)) return [];
  // A literal that is passed to a built-in function must have the names that the function expects.
  const expected = checker.getContextualType(node);
  const expectedNames = expected ? propertiesOfType(expected, checker).map(({ name }) => name) : [];
  return node.properties.map(({ name }) => [
    name,
    expectedNames.includes(name?.text) ? expected : checker.getTypeAtLocation(node),
  ]);
}

function propertiesOfType(type, checker) {
  return (type.isUnion() ? type.types : [type]).flatMap((each) =>
    checker.getPropertiesOfType(checker.getApparentType(each)),
  );
}

/**
 * The engine's own properties, as `{ name, uses, isOptional, neighbours }`. `neighbours` are the names that some type has
 * beside it. The members of a union count as one type, since code may read a property to tell them apart.
 */
export function findProperties() {
  const { compilerOptions } = ts.readConfigFile('tsconfig.json', ts.sys.readFile).config;
  const program = ts.createProgram(ENTRY_POINTS, ts.convertCompilerOptionsFromJson(compilerOptions, '.').options);
  const checker = program.getTypeChecker();
  const isOwnFile = (file) => !file.isDeclarationFile;
  const isDeclaredInSource = ({ declarations }) => declarations?.every((node) => isOwnFile(node.getSourceFile()));
  const shared = new Set(SHARED_PROPERTIES);
  const properties = new Map();
  const types = new Set();

  function noteUse(name, type) {
    const symbols = propertiesOfType(type, checker).filter((symbol) => symbol.name === name);
    if (symbols.length === 0 || !symbols.every(isDeclaredInSource)) shared.add(name);
    if (!properties.has(name)) properties.set(name, { name, uses: 0, isOptional: false, neighbours: new Set() });
    properties.get(name).uses++;
  }

  for (const file of program.getSourceFiles()) {
    if (!isOwnFile(file) || PUBLIC_FILES.test(file.fileName)) continue;
    forEachNode(file, (node) => {
      if (ts.isExpression(node) || ts.isTypeNode(node) || ts.isClassLike(node))
        types.add(checker.getTypeAtLocation(node));
      for (const [name, type] of propertiesNamedBy(node, checker))
        if (name && ts.isIdentifier(name)) noteUse(name.text, type);
    });
  }
  for (const type of types) {
    const symbols = propertiesOfType(type, checker).filter(({ name }) => properties.has(name));
    for (const { name, declarations } of symbols) {
      const property = properties.get(name);
      property.isOptional ||= !!declarations?.some(({ questionToken }) => questionToken);
      for (const neighbour of symbols) property.neighbours.add(neighbour.name);
    }
  }
  return [...properties.values()].filter(({ name }) => !shared.has(name));
}
