import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cases, compare, compile, correctCases, createProject, STRICT, tsc } from '../../types/compile.js';
import { compilers } from './compilers.js';

const BUNDLER = { module: 'esnext', moduleResolution: 'bundler' };

describe.each(Object.entries(compilers))('TypeScript %s', (version, compiler) => {
  it('is that version', async () => {
    expect((await tsc(compiler, '.', ['--version'])).output).toContain(`Version ${version}.`);
  });

  it.each([
    ['ESM with nodenext', 'module', {}],
    ['CommonJS with nodenext', 'commonjs', {}],
    ['ESM with bundler', 'module', BUNDLER],
    // Before 6.0, `bundler` can't be combined with CommonJS output.
    ['CommonJS with bundler', 'commonjs', version === '5.2' ? BUNDLER : { ...BUNDLER, module: 'commonjs' }],
  ])('gives the stated messages, and no others, to %s', async (_, type, options) => {
    expect(Object.values(compare(await compile(compiler, cases, options, type))).flat()).toEqual([]);
  });

  it('accepts the correct cases with the options that go beyond strict', async () => {
    const options = { exactOptionalPropertyTypes: true, noImplicitOverride: true, verbatimModuleSyntax: true };
    expect(await compile(compiler, correctCases(), options)).toBe('');
  });

  it('accepts the correct cases without strict mode', async () => {
    // `is` is switched off, as it asserts types that only strict mode tells apart.
    const files = correctCases();
    files['shop.ts'] = files['shop.ts'].replace('[] : [never]', '[] : []');
    expect(await compile(compiler, files, { strict: false })).toBe('');
  });

  it('emits declarations that keep the checks, for an ESM and a CommonJS importer', async () => {
    const importer = `
      import { Container } from 'mortise-di';
      import { reports, wiring } from './out/shop.js';
      export const plain: Container = wiring;
      new Container().import(wiring).import(reports).resolve('mailer').send('');
      reports.start();`;
    const compilerOptions = { ...STRICT, declaration: true, emitDeclarationOnly: true, outDir: 'out' };
    const project = createProject(
      { ...correctCases(), 'tsconfig.json': JSON.stringify({ compilerOptions }) },
      'commonjs',
    );
    try {
      expect((await tsc(compiler, project.folder)).output).toBe('');
      expect(existsSync(join(project.folder, 'out/emitting.d.ts'))).toBe(true);
      const config = { compilerOptions: { ...STRICT, noEmit: true }, include: ['out', 'a.mts', 'b.cts'] };
      writeFileSync(join(project.folder, 'tsconfig.json'), JSON.stringify(config));
      for (const name of ['a.mts', 'b.cts']) writeFileSync(join(project.folder, name), importer);
      expect((await tsc(compiler, project.folder)).output.trim().split('\n')).toEqual([
        expect.stringMatching(/^a\.mts\(6,.*'repo' needs 'db', which nothing registers/),
        expect.stringMatching(/^b\.cts\(6,.*'repo' needs 'db', which nothing registers/),
      ]);
    } finally {
      project.remove();
    }
  });
});
