// After a change that was meant: `npm run build && npx vitest run test/types/api --update`, then read the diff.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from './compile.js';

const read = (name) => readFileSync(join(root, 'dist', name), 'utf8');
const file = ts.createSourceFile('index.d.cts', read('index.d.cts'), ts.ScriptTarget.Latest, true);
const declarations = file.statements.filter((statement) => !ts.isExportDeclaration(statement));
const isExported = (node) => Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export);
const nameOf = (node) => node.name?.getText() ?? node.getText();

it('has the declarations in the committed report', async () => {
  // Without comments and in order of name, so that only a change to a type shows.
  const printer = ts.createPrinter({ removeComments: true });
  const section = (nodes) =>
    nodes
      .sort((a, b) => nameOf(a).localeCompare(nameOf(b), 'en'))
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, file))
      .join('\n\n');
  const report = [
    '// The built declarations. api.test.ts fails when they differ from these, and says how to update this file.',
    ...file.libReferenceDirectives.map(({ fileName }) => `// Needs lib: ${fileName}`),
    section(declarations.filter(isExported)),
    '// Not exported.',
    section(declarations.filter((node) => !isExported(node))),
  ].join('\n\n');
  const options = { parser: 'typescript', singleQuote: true, printWidth: 120 };
  await expect(await format(report, options)).toMatchFileSnapshot('api-report.txt');
});

it('gives ESM the very declarations that CommonJS has', () => {
  expect(read('index.d.ts')).toBe("export * from './index.cjs';\n");
});

it.each(['index.js', 'index.cjs'])('declares exactly the values of %s, which keep their names', (name) => {
  const script = `
    const build = await import(${JSON.stringify(`./dist/${name}`)});
    console.log(JSON.stringify(Object.entries(build.default ?? build).map(([key, value]) => [key, value.name])));`;
  const built = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: root }));
  const values = declarations.filter((node) => ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node));
  expect(Object.fromEntries(built)).toEqual(Object.fromEntries(values.map((node) => [nameOf(node), nameOf(node)])));
});

it('gives the three lifetimes the same signatures', () => {
  const { members } = declarations.find((node) => nameOf(node) === 'Container');
  const [singleton, ...others] = ['Singleton', 'Scoped', 'Transient'].map((lifetime) =>
    members
      .filter((member) => nameOf(member) === `register${lifetime}`)
      .map((member) => member.getText().replace(new RegExp(lifetime, 'gi'), 'L')),
  );
  expect(singleton).toHaveLength(2);
  expect(others).toEqual([singleton, singleton]);
});

it('gives every function, class, method and overload an example', () => {
  const documented = declarations
    .filter((node) => ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node) || nameOf(node) === 'Resolver')
    .flatMap((node) => [node, ...(node.members ?? [])])
    .filter((node) => !nameOf(node).startsWith("'~"));
  const lacking = documented.filter((node) => !ts.getJSDocTags(node).some((tag) => tag.tagName.text === 'example'));
  expect(documented.length).toBeGreaterThan(50);
  expect(lacking.map(nameOf)).toEqual([]);
});
