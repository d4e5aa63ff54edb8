// Runs the steps of `mortise wire`, from the files on disk to the registrations to write.
import { resolve } from 'node:path';
import ts from 'typescript';
import { groupBy } from '../collections';
import { CommandError } from '../errors';
import { existingFile } from '../files';
import { showPath } from '../terminal';
import { quote } from '../text';
import { tsconfigFor } from '../tsconfig';
import { type Base, readBase } from './base';
import { findCycles } from './cycles';
import { unimportable, unnameable } from './importable';
import { type Findings, hookCall, injectList, keysIn, namesCross } from './inject';
import { findLibrary, type Library, readLibrary } from './library';
import { captives, type ScopedKeys, scopedKeys } from './lifetimes';
import { Matcher } from './match';
import type { Finding, Provider, Registration, Service, WireOptions } from './model';
import { readParameters } from './parameters';
import { createProgram, findSources, type SourceCache } from './program';
import { extendsAnything, scan, type Skipped } from './scan';

export interface Plan extends Findings {
  program: ts.Program;
  /** The scanned files, and the base. */
  sources: ts.SourceFile[];
  library: Library;
  base: Base | undefined;
  registrations: Registration[];
  scoped: ScopedKeys;
  skipped: Skipped[];
}

function filesToScan({ globs, out, base }: WireOptions): string[] {
  const files = findSources(globs).filter((file) => file !== resolve(out) && file !== (base && resolve(base)));
  if (files.length > 0) return files;
  throw new CommandError(`No source file matches ${globs.map(quote).join(' ')}. Globs start from ${process.cwd()}.`);
}

/** A glob that matches nothing is refused, as it would leave a request's state in a singleton. */
function filesToScope(globs: readonly string[], scanned: readonly string[]): Set<string> {
  const exclusions = globs.filter((glob) => glob.startsWith('!'));
  const files = new Set<string>();
  for (const glob of globs.length > exclusions.length ? globs.filter((each) => !exclusions.includes(each)) : globs) {
    const matches = findSources([glob, ...exclusions]);
    if (!matches.some((file) => scanned.includes(file))) {
      throw new CommandError(`--scoped ${quote(glob)} matches no scanned file. Globs start from ${process.cwd()}.`);
    }
    for (const file of matches) files.add(file);
  }
  return files;
}

/** A file that doesn't parse would seem to have lost its services. */
function assertParsed(program: ts.Program, sources: readonly ts.SourceFile[]): void {
  const lines = sources
    .flatMap((source) => program.getSyntacticDiagnostics(source).slice(0, 1))
    .map(({ file, start, messageText }) => {
      const where = `${showPath(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
      return `\n  ${where} ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
  if (lines.length > 0) throw new CommandError(`Mend the syntax first. Nothing was written.${lines.join('')}`);
}

function withoutOverruled(providers: readonly Provider[], base: Base | undefined, skipped: Skipped[]): Provider[] {
  const baseKeys = new Set(base?.services.map(({ key }) => key));
  return providers.filter(({ key, symbol, name }) => {
    const baseKey = baseKeys.has(key) ? key : base?.provided.get(symbol);
    if (baseKey !== undefined) skipped.push({ name, reason: `the base has ${quote(baseKey)}` });
    return baseKey === undefined;
  });
}

function repeatedKeys(providers: readonly Provider[]): Finding[] {
  return [...groupBy(providers, ({ key }) => [key]).values()].flatMap(([first, ...others]) =>
    others.map(({ key, name, at }) => ({
      at,
      message: `${quote(key)} is also the key of ${first.name} in ${showPath(first.exported.file)}.`,
      remedy: 'Rename or exclude one of them, or give this one another key in the base:',
      line: `.registerSingleton(${quote(`${key}2`)}, ${name}, […])`,
    })),
  );
}

/** Names that the base counts on, and that neither it nor a scanned file provides. */
function unmetInBase(base: Base, services: readonly Service[]): Finding[] {
  const keys = new Set(['container', ...services.map(({ key }) => key)]);
  const declared = [...base.declaredOnly.keys()].filter((key) => !keys.has(key));
  const aliases = base.services.filter(({ aliasOf }) => aliasOf !== undefined && !keys.has(aliasOf));
  return [
    ...declared.map((key) => ({
      at: base.at,
      message: `The base declares ${quote(key)}, but its chain doesn't register it, so its lifetime isn't known.`,
      remedy: 'Register it in the chain, not in a statement, or scan its file.',
    })),
    ...aliases.map(({ key, aliasOf, at }) => ({
      at,
      message: `${quote(key)} is an alias of ${quote(aliasOf!)}, which nothing registers.`,
      remedy: 'Correct the key, or scan its file.',
    })),
  ];
}

function cycleErrors(services: readonly Service[]): Finding[] {
  return findCycles(services).map((cycle) => ({
    at: services.find(({ key }) => key === cycle[0])!.at,
    message: `These services need each other: ${cycle.join(' -> ')}.`,
    remedy: `Break the cycle, or have ${quote(cycle[0])} take a function, and register it in the base:`,
    line: `.registerSingleton(${quote(cycle[0])}, …, [lazy(${quote(cycle[1])}), …])`,
  }));
}

export function planWiring(options: WireOptions, cache?: SourceCache): Plan {
  const baseFile = options.base === undefined ? undefined : existingFile(options.base);
  const files = filesToScan(options);
  const scopedFiles = filesToScope(options.scoped ?? [], files);
  const tsconfig = tsconfigFor(baseFile ?? files[0], options.project);
  const libraryFile = findLibrary(baseFile ?? resolve(options.out), tsconfig.options);
  const ownFiles = baseFile ? [...files, baseFile] : files;
  const program = createProgram([...ownFiles, libraryFile], tsconfig, cache);
  const checker = program.getTypeChecker();
  const sourceOf = (file: string): ts.SourceFile => {
    const source = program.getSourceFile(file);
    if (!source) throw new CommandError(`${showPath(file)} can't be read as TypeScript or JavaScript.`);
    return source;
  };
  const sources = ownFiles.map(sourceOf);
  assertParsed(program, sources);
  const library = readLibrary(checker, sourceOf(libraryFile));
  const base = baseFile === undefined ? undefined : readBase(checker, sourceOf(baseFile));

  const scans = files.map((file) => scan(checker, sourceOf(file)));
  const skipped = scans.flatMap((each) => each.skipped);
  const providers = withoutOverruled(
    scans.flatMap((each) => each.providers),
    base,
    skipped,
  );
  const scanned = providers.map(({ key, type, exported, at }): Service => ({
    key,
    type: base?.declaredOnly.get(key) ?? type,
    lifetime: scopedFiles.has(exported.file) ? 'scoped' : 'inferred',
    isScanned: true,
    needs: [],
    at,
  }));
  const services = [...scanned, ...(base?.services ?? [])];
  const errors = [...repeatedKeys(providers), ...(base ? unmetInBase(base, services) : [])];
  const findings: Findings = { errors, leftEmpty: [], chosenByName: [] };

  const matcher = new Matcher(program, library, services);
  const wired = providers.map((provider, i) => {
    const parameters = readParameters(checker, provider, errors);
    const list = injectList(checker, matcher, provider, parameters, findings);
    scanned[i].needs = keysIn(list).map((key) => ({ key, how: 'direct' }));
    // Without a list, a superclass whose types hide a parameter would be handed the deps object.
    const needsList = parameters.length > 0 || extendsAnything(provider);
    return {
      provider,
      inject: needsList ? list.slice(0, list.findLastIndex((entry) => entry !== undefined) + 1) : undefined,
      parameters,
      checkNames: !namesCross(parameters, list),
      init: hookCall(checker, provider, 'init', options.init, errors),
      dispose: hookCall(checker, provider, 'dispose', options.dispose, errors),
    };
  });

  const scoped = scopedKeys(services);
  errors.push(...cycleErrors(services), ...captives(services, scoped));
  const registrations = wired.map((each) => ({ ...each, scoped: scoped.has(each.provider.key) }));
  const imports = base ? [base, ...providers] : providers;
  errors.push(...unimportable(program, imports, resolve(options.out)), ...unnameable(program, registrations));
  return { program, sources, library, base, registrations, scoped, skipped, ...findings };
}
