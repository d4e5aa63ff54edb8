// Compiles and runs the manual's complete programs as a user would: outside the checkout, against the built package.
//
// A program can state three things, which are then held against it:
//   `// => text`                  a line that it prints; together, all that it prints
//   `<!-- output -->`             before the next code block, which is all that it prints
//   `// @ts-expect-error "text"`  part of the compiler's message for the next line
import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './pages.js';

// `import` would first scan all of the compiler's text for its exports, which takes a second.
const ts = createRequire(import.meta.url)('typescript');

const TYPESCRIPT = /^([cm]?tsx?|typescript)$/i;
const JAVASCRIPT = /^([cm]?jsx?|javascript)$/i;
const QUOTED_ERROR = /\/\/ @ts-expect-error "(.+)"$/;

/** "Implicitly has an 'any' type": JavaScript has no annotations to give. */
const IMPLICIT_ANY = [7006, 7019, 7031];

function extensionOf({ language, code }) {
  if (TYPESCRIPT.test(language)) return 'mts';
  return /\brequire\(/.test(code) && !/^import /m.test(code) ? 'cjs' : 'mjs';
}

function statedOutput(block, next) {
  if (next?.mark === 'output') return next.code;
  const lines = [...block.code.matchAll(/\/\/ => (.*)$/gm)].map((match) => match[1]);
  return lines.length ? lines.join('\n') : undefined;
}

export function programsOf({ blocks }) {
  return blocks.flatMap((block, i) => {
    const isCode = TYPESCRIPT.test(block.language) || JAVASCRIPT.test(block.language);
    // An excerpt is compared with its source, and test/external/frameworks runs the tutorial's files.
    if (!isCode || /^(from|file):/.test(block.mark ?? '')) return [];
    const name = `${block.path}:${block.line}`;
    const file = `${name.replace(/\W/g, '-')}.${extensionOf(block)}`;
    return [{ ...block, name, file, output: statedOutput(block, blocks[i + 1]) }];
  });
}

function foreignImports({ code }) {
  return ts
    .preProcessFile(code, true, true)
    .importedFiles.filter(({ fileName }) => !/^(mortise-di($|\/)|node:)/.test(fileName))
    .map(({ fileName }) => `imports ${fileName}`);
}

function compilerFaults(compiler, source, program) {
  const expected = program.code.split('\n').map((line) => QUOTED_ERROR.exec(line)?.[1]);
  const unmet = new Set(expected.flatMap((text, i) => (text ? [i] : [])));
  const faults = [];
  const diagnostics = [...compiler.getSyntacticDiagnostics(source), ...compiler.getSemanticDiagnostics(source)];
  for (const { code, start, messageText } of diagnostics) {
    if (JAVASCRIPT.test(program.language) && IMPLICIT_ANY.includes(code)) continue;
    const { line } = source.getLineAndCharacterOfPosition(start);
    const message = ts.flattenDiagnosticMessageText(messageText, '\n');
    if (expected[line - 1] && message.includes(expected[line - 1])) unmet.delete(line - 1);
    else faults.push(`line ${program.line + line + 1}: ${message}`);
  }
  return [...faults, ...[...unmet].map((i) => `line ${program.line + i + 2}: no error says ${expected[i]}`)];
}

/** Compiles all the programs in one run, into `folder`/out, and gives the faults of each. */
export function compile(programs, folder) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/mortise-di'), 'junction');
  const pathOf = ({ file }) => join(folder, file);
  for (const program of programs) {
    // Without its directive the error is reported, so its message can be read.
    const lines = program.code.split('\n').map((line) => line.replace(QUOTED_ERROR, ''));
    writeFileSync(pathOf(program), lines.join('\n'));
  }
  const options = {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2022.d.ts'],
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
    allowJs: true,
    checkJs: true,
    skipLibCheck: true,
    rootDir: folder,
    outDir: join(folder, 'out'),
  };
  const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors };
  const compiler = ts.createProgram(programs.map(pathOf), options, host);
  const faults = programs.map((program) => {
    const source = compiler.getSourceFile(pathOf(program));
    return [program, [...foreignImports(program), ...compilerFaults(compiler, source, program)]];
  });
  compiler.emit();
  return new Map(faults);
}

/** What the program prints. Rejects unless it exits with 0, by itself. */
export async function run({ file }, folder) {
  const { stdout } = await promisify(execFile)(process.execPath, [join('out', file.replace(/ts$/, 'js'))], {
    cwd: folder,
    env: { ...process.env, FORCE_COLOR: '0' },
    timeout: 30_000,
  });
  return stdout.trimEnd();
}
