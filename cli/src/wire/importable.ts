// Finds what the output couldn't import or name, so that `wire` refuses it rather than write code that fails.
import { dirname, relative } from 'node:path';
import ts from 'typescript';
import { showPath } from '../terminal';
import { quote } from '../text';
import { isNodeEsm } from './imports';
import type { Export, Finding, Registration } from './model';
import { isReference, resolveAlias } from './symbols';

const MAX_TYPES = 20_000;

/** The exports that an ES module, which Node loads by stricter rules, can't import as the output would. */
export function unimportable(
  program: ts.Program,
  imports: readonly { exported: Export; at: ts.Node }[],
  out: string,
): Finding[] {
  if (!isNodeEsm(program, out)) return [];
  return imports.flatMap(({ exported: { file, name }, at }): Finding[] => {
    const [character] = /[#?%]/.exec(relative(dirname(out), file)) ?? [];
    if (character) {
      const message = `Node reads an import as a URL, so it can't load a path with ${quote(character)} in it.`;
      return [{ at, message, remedy: 'Rename the file or its folder.' }];
    }
    if (name !== 'default' || program.getSourceFile(file)?.impliedNodeFormat !== ts.ModuleKind.CommonJS) return [];
    const message = `This file is CommonJS, so the ES module ${showPath(out)} can't import its default export.`;
    return [{ at, message, remedy: 'Give both files one module format, or export a class or a base by name.' }];
  });
}

/** The types that a declaration file would have to spell out in order to write this one. */
function partsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.aliasSymbol && !isHidden(checker, type.aliasSymbol)) return type.aliasTypeArguments ?? [];
  if (type.isUnionOrIntersection()) return type.types;
  if (isReference(type)) return checker.getTypeArguments(type);
  if (!(type.flags & ts.TypeFlags.Object) || !type.getSymbol()?.name.startsWith('__')) return [];
  const members = [...type.getProperties(), ...type.getCallSignatures().flatMap(({ parameters }) => parameters)];
  return [
    ...members.map((member) => checker.getTypeOfSymbol(member)),
    ...type.getCallSignatures().map((signature) => signature.getReturnType()),
  ];
}

/** Whether a type is declared at the top of one of the project's modules, which doesn't export it. */
function isHidden(checker: ts.TypeChecker, symbol: ts.Symbol): boolean {
  const source = symbol.declarations?.[0]?.parent;
  const module = source && ts.isSourceFile(source) && !source.isDeclarationFile && checker.getSymbolAtLocation(source);
  if (!module) return false;
  return !checker.getExportsOfModule(module).some((each) => resolveAlias(checker, each) === symbol);
}

/** The type of `wiring` holds the type of each service and of each need, and its declaration file must name them. */
export function unnameable(program: ts.Program, registrations: readonly Registration[]): Finding[] {
  const { declaration, composite } = program.getCompilerOptions();
  if (!declaration && !composite) return [];
  const checker = program.getTypeChecker();
  const types = new Set(
    registrations.flatMap(({ provider, parameters, inject = [] }) => [
      provider.type,
      ...inject.flatMap((entry, i) => {
        const { type, properties = [] } = parameters[i];
        if (entry instanceof Map) return properties.filter(({ name }) => entry.has(name)).map((each) => each.type);
        return entry === undefined ? [] : [type];
      }),
    ]),
  );
  const hidden = new Set<ts.Symbol>();
  for (const type of types) {
    const symbol = type.getSymbol();
    const needsName = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class | ts.SymbolFlags.Enum);
    if (needsName && isHidden(checker, symbol)) hidden.add(symbol);
    // A recursive generic alias has no end of parts.
    if (types.size < MAX_TYPES) for (const part of partsOf(checker, type)) types.add(part);
  }
  return [...hidden].map(({ name, declarations }) => ({
    at: declarations![0],
    message: `${name} isn't exported, so the compiler couldn't write the declaration file of the wiring.`,
    remedy: 'Export it, or turn off "declaration" and "composite" in tsconfig.json.',
  }));
}
