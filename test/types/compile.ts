// Compiles the cases as a user's project would: in a folder of its own, against the built package.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const rootCompiler = join(root, 'node_modules/typescript');

export const STRICT = { strict: true, target: 'es2022', lib: ['es2022'], types: [], module: 'nodenext' };

/** A temporary project with the built package installed. */
export function createProject(files: Record<string, string>, type = 'module') {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mortise-types-')));
  for (const name of ['package.json', 'dist/index.d.ts', 'dist/index.d.cts']) {
    cpSync(join(root, name), join(folder, 'node_modules/mortise-di', name));
  }
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify({ type }), ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return { folder, remove: () => rmSync(folder, { recursive: true }) };
}

/** Runs the `tsc` of the package in the folder `compiler`. */
export function tsc(compiler: string, cwd: string, args: string[] = []) {
  return new Promise<{ failed: boolean; output: string }>((resolve) => {
    const command = [join(compiler, 'bin/tsc'), ...args, '--pretty', 'false'];
    execFile(process.execPath, command, { cwd, maxBuffer: 2 ** 28, timeout: 300_000 }, (error, stdout, stderr) =>
      resolve({ failed: error !== null, output: stdout + stderr + (error?.signal ? `Ended by ${error.signal}.` : '') }),
    );
  });
}

const casesFolder = fileURLToPath(new URL('cases', import.meta.url));
export const readCases = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
export const cases = readCases(casesFolder);

/** The statements of a case that must fail, each with the text that its message must hold. */
function expectationsOf(name: string, source = cases[name]) {
  const file = ts.createSourceFile(name, source, ts.ScriptTarget.Latest, true);
  const lineOf = (position: number) => file.getLineAndCharacterOfPosition(position).line + 1;
  return file.statements.flatMap((statement) => {
    const text = /^\/\/ error: (.*)\n$/m.exec(file.text.slice(statement.pos, statement.getStart()))?.[1];
    return text ? [{ text, from: lineOf(statement.getStart()), to: lineOf(statement.end) }] : [];
  });
}

/** The cases with every failing statement blanked out. */
export function correctCases(sources = cases) {
  const blank = (name: string) => {
    const expectations = expectationsOf(name, sources[name]);
    const fails = (line: number) => expectations.some(({ from, to }) => from <= line && line <= to);
    return sources[name].split('\n').map((text, i) => (fails(i + 1) ? '' : text));
  };
  return Object.fromEntries(Object.keys(sources).map((name) => [name, blank(name).join('\n')]));
}

/** The errors in the compiler's output. */
export function errorsIn(output: string) {
  return output
    .split(/\n(?=\S)/)
    .filter((text) => text.trim())
    .map((text) => {
      const [, file, line] = /^(.*?)\((\d+),\d+\): /.exec(text) ?? [];
      return { file, line: Number(line), text: text.replaceAll('\\"', '"') };
    });
}

/** For each case, how the compiler's output differs from what the case expects. Other errors go under 'elsewhere'. */
export function compare(output: string) {
  const errors = errorsIn(output);
  const differences: Record<string, string[]> = {
    elsewhere: errors.filter(({ file }) => !(file in cases)).map(({ text }) => text),
  };
  for (const name of Object.keys(cases)) {
    const unexpected = new Set(errors.filter(({ file }) => file === name));
    const wrong = expectationsOf(name).flatMap(({ text, from, to }) => {
      const found = [...unexpected].filter(({ line }) => from <= line && line <= to);
      for (const error of found) unexpected.delete(error);
      const said = found.map((error) => error.text).join('\n');
      return said.includes(text) ? [] : [`${name}(${from}) should say ${text}, but says: ${said || 'nothing'}`];
    });
    differences[name] = [...wrong, ...[...unexpected].map(({ text }) => text)];
  }
  return differences;
}

/** Compiles `files` with declarations on, and gives the compiler's output. */
export async function compile(compiler: string, files: Record<string, string>, options = {}, type = 'module') {
  const compilerOptions = { ...STRICT, skipLibCheck: false, declaration: true, outDir: 'out', ...options };
  const project = createProject({ ...files, 'tsconfig.json': JSON.stringify({ compilerOptions }) }, type);
  try {
    return (await tsc(compiler, project.folder)).output;
  } finally {
    project.remove();
  }
}
