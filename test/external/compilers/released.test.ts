// Programs that were written against the last release must still compile, and so must the declarations that it
// emitted for them. That release is built from git, so this needs a clone with its history.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compile, correctCases, createProject, errorsIn, readCases, root, STRICT, tsc } from '../../types/compile.js';
import { compilers, installed } from './compilers.js';

const RELEASE = 'fea1d13';

// Beside the sources, so that the release's own build finds tsup and TypeScript.
const checkout = mkdtempSync(fileURLToPath(new URL('released-', import.meta.url)));
let programs;

beforeAll(() => {
  const paths = ['src', 'package.json', 'tsconfig.json', 'tsup.config.ts', 'test/types/cases'];
  const archive = execFileSync('git', ['archive', RELEASE, ...paths], { cwd: root, maxBuffer: 2 ** 26 });
  execFileSync('tar', ['-x'], { cwd: checkout, input: archive });
  execFileSync(process.execPath, [installed('tsup/dist/cli-default.js'), '--silent'], { cwd: checkout });
  programs = correctCases(readCases(join(checkout, 'test/types/cases')));
}, 300_000);

afterAll(() => rmSync(checkout, { recursive: true }));

/** Uses the emitted wirings, with the old members and the new. The last three statements are wrong. */
const CONSUMER = `import { Container, isolate, type Module, type Started } from 'mortise-di';
import { mocked, scope } from './out/emitting.js';
import { app, is, reports, wiring, type Db, type OrderService, type Report } from './out/shop.js';
import { chained } from './out/subclasses.js';
is<OrderService>()(scope.resolve('orders'));
is<Db>()(mocked.resolve('db'));
is<string[]>()(chained.registerValue('x', 1).rows());
export const started: Started<typeof wiring> = app;
export const annotated: Module<{ provides: { report: Report }; needs: { db: Db } }> = reports;
new Container().strict().import(wiring).import(reports).start();
isolate(reports, 'repo', { mock: () => () => {} }).then(({ mocks }) => mocks.db.query(''));
reports.start();
wiring.resolve('db');
app.createScope().resolve('orders');`;

describe.each(Object.entries(compilers))('TypeScript %s', (_, compiler) => {
  it('compiles the correct programs of the release', async () => {
    expect(Object.keys(programs)).toContain('shop.ts');
    expect(await compile(compiler, programs)).toBe('');
  });

  it('reads the declarations that the release emitted, and keeps their checks', async () => {
    const emitting = {
      ...STRICT,
      declaration: true,
      emitDeclarationOnly: true,
      outDir: 'out',
    };
    const old = createProject({ ...programs, 'tsconfig.json': JSON.stringify({ compilerOptions: emitting }) });
    const config = { compilerOptions: { ...STRICT, noEmit: true }, include: ['out', 'consumer.ts'] };
    const current = createProject({ 'consumer.ts': CONSUMER, 'tsconfig.json': JSON.stringify(config) });
    try {
      const oldPackage = join(old.folder, 'node_modules/mortise-di');
      rmSync(oldPackage, { recursive: true });
      for (const name of ['package.json', 'dist'])
        cpSync(join(checkout, name), join(oldPackage, name), { recursive: true });
      expect((await tsc(compiler, old.folder)).output).toBe('');
      expect(readFileSync(join(old.folder, 'out/shop.d.ts'), 'utf8')).toContain('import("mortise-di").Entry<"db"');

      cpSync(join(old.folder, 'out'), join(current.folder, 'out'), { recursive: true });
      expect(errorsIn((await tsc(compiler, current.folder)).output).map(({ text }) => text)).toEqual([
        expect.stringMatching(/^consumer\.ts\(12,.*'repo' needs 'db', which nothing registers/),
        expect.stringMatching(/^consumer\.ts\(13,.*'db' is async/),
        expect.stringMatching(/^consumer\.ts\(14,.*'orders' needs a scope that has 'user'/),
      ]);
    } finally {
      old.remove();
      current.remove();
    }
  });
});
