// Packages with project references and `isolatedDeclarations`, which export `Module`s. Each is compiled against the
// declarations that the others emitted.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createProject, errorsIn, STRICT, tsc } from '../../types/compile.js';
import { compilers } from './compilers.js';

const PACKAGES = {
  storage: {
    uses: [],
    source: `
      export interface Db { query(sql: string): string[] }
      export interface User { id: string }
      export const storage: Module<{ provides: { db: Db }; needs: { url: string }; async: 'db' }> = new Container()
        .registerSingleton('pool', async (url: string) => ({ url }), ['url'])
        .registerSingleton('db', ({ pool }: { pool: { url: string } }): Db => ({ query: () => [pool.url] }));`,
  },
  billing: {
    uses: ['storage'],
    source: `
      import type { Db, User } from '@shop/storage';
      export interface Invoices { list(): string[] }
      class Repo { constructor(readonly deps: { db: Db }) {} }
      class SqlInvoices {
        constructor(readonly deps: { repo: Repo; user: User }) {}
        list() { return this.deps.repo.deps.db.query(this.deps.user.id); }
      }
      export type Billing = Module<{ provides: { invoices: Invoices }; needs: { db: Db }; values: { user: User }; scoped: 'invoices' }>;
      export const billing: Billing = new Container()
        .strict()
        .declareScoped<{ user: User }>('user')
        .registerSingleton('repo', Repo)
        .registerScoped('invoices', SqlInvoices);`,
  },
  app: {
    uses: ['storage', 'billing'],
    source: `
      import { billing, type Invoices } from '@shop/billing';
      import { storage, type User } from '@shop/storage';
      export const wiring: Module<{ provides: { invoices: Invoices }; values: { user: User }; scoped: 'invoices' }> =
        new Container().strict().registerValue('url', 'postgres://').import(storage).import(billing);
      const app = await wiring.start();
      export const listed: string[] = app.createScope({ user: { id: '1' } }).resolve('invoices').list();`,
  },
};

/** Builds the monorepo with `edit` applied to each source, and gives the errors and what billing emitted. */
async function build(version, edit = (source) => source) {
  // The option came with TypeScript 5.5.
  const isolated = version === '5.2' ? {} : { isolatedDeclarations: true };
  const compilerOptions = { ...STRICT, ...isolated, composite: true, rootDir: 'src', outDir: 'dist' };
  const files = {};
  for (const [name, { uses, source }] of Object.entries(PACKAGES)) {
    const references = uses.map((used) => ({ path: `../${used}` }));
    files[`${name}/package.json`] = JSON.stringify({
      name: `@shop/${name}`,
      type: 'module',
      exports: './dist/index.js',
    });
    files[`${name}/tsconfig.json`] = JSON.stringify({ compilerOptions, references, include: ['src'] });
    files[`${name}/src/index.ts`] = `import { Container, type Module } from 'mortise-di';${edit(source)}`;
  }
  const { folder, remove } = createProject(files);
  try {
    mkdirSync(join(folder, 'node_modules/@shop'));
    for (const name of Object.keys(PACKAGES))
      symlinkSync(join(folder, name), join(folder, 'node_modules/@shop', name), 'junction');
    const errors = errorsIn((await tsc(compilers[version], folder, ['--build', 'app'])).output).map(({ text }) => text);
    return { errors, emitted: errors.length ? '' : readFileSync(join(folder, 'billing/dist/index.d.ts'), 'utf8') };
  } finally {
    remove();
  }
}

describe.each(Object.keys(compilers))('a monorepo on TypeScript %s', (version) => {
  it('builds, and a package emits nothing of the services that its type leaves out', async () => {
    const { errors, emitted } = await build(version);
    expect(errors).toEqual([]);
    expect(emitted).toContain('export declare const billing: Billing;');
    expect(emitted).not.toMatch(/repo/i);
  });

  it("names a package's need that the app doesn't meet", async () => {
    const { errors } = await build(version, (source) => source.replace('.import(storage)', ''));
    expect(errors).toEqual([expect.stringMatching(/^app.*'invoices' needs 'db', which is not in needs/s)]);
  });

  it('names, in the package, a need that its type leaves out', async () => {
    const { errors } = await build(version, (source) => source.replace('needs: { db: Db };', ''));
    expect(errors[0]).toMatch(/^billing.*needs 'db', which is not in needs/s);
  });
});
