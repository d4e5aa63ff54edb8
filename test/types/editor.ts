// What an editor shows, through the language service of any TypeScript that has one.
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { cases, createProject, STRICT } from './compile.js';

const NAMES = ['config', 'db', 'invoiceFactory', 'mailer', 'orders', 'user'];
const HEADER = `
import { Container, isolate, type Resolver } from 'mortise-di';
import { app, Invoice, Mailer, Repo, user, wiring, type Config, type Db } from './shop.js';
declare const mock: () => () => void;
declare const resolver: Resolver<{ db: Db; config: Config }>;
`;

export function describeEditor(ts) {
  const project = createProject({ 'shop.ts': cases['shop.ts'] });
  const file = join(project.folder, 'main.ts');
  const { options } = ts.convertCompilerOptionsFromJson(STRICT, project.folder);
  let text = '';
  const read = (name) => (name === file ? text : ts.sys.readFile(name));
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getCurrentDirectory: () => project.folder,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => (name === file ? text : ''),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
    fileExists: ts.sys.fileExists,
    readFile: read,
  });

  /** Opens `source`, and gives the position of its `|`. */
  function cursorIn(source) {
    text = HEADER + source.replace('|', '');
    return HEADER.length + source.indexOf('|');
  }
  function completions(source) {
    const entries = service.getCompletionsAtPosition(file, cursorIn(source), {})?.entries ?? [];
    return entries
      .map(({ name }) => name)
      .filter(Boolean)
      .sort();
  }
  const hover = (source) => service.getQuickInfoAtPosition(file, cursorIn(source));

  // TypeScript 5.2 drops the names of all parameters when one is destructured.
  const label = ts.versionMajorMinor === '5.2' ? '' : 'id: ';

  describe(`the editor of TypeScript ${ts.versionMajorMinor}`, () => {
    afterAll(project.remove);

    it.each([
      ["app.resolve('|')", NAMES],
      ["app.resolve('ma|')", NAMES],
      ["app.resolve('|", NAMES],
      ["wiring.resolveAsync('|')", NAMES],
      ["app.resolve({ store: '|' })", NAMES],
      ["app.override('|', 1)", NAMES],
      ["app.decorate('|', (service) => service)", NAMES],
      ["app.release('|')", NAMES],
      ["new Container<{ db: Db; repo: Repo }>().resolve('|')", ['db', 'repo']],
      ["resolver.resolve('|')", ['config', 'db']],
      ["app.strict().override('|', 1)", NAMES],
      ["wiring.start({ only: ['|'] })", NAMES],
      ["isolate(wiring, '|', { mock })", NAMES],
      ["isolate(wiring, 'db', { mock, real: ['|'] })", NAMES],
      ["wiring.registerSingleton('a', Mailer, ['|'])", NAMES],
      ["wiring.strict().registerScoped('a', Invoice, ['config', '|'])", NAMES],
      ["wiring.registerTransient('a', Mailer, { inject: ['|'] })", NAMES],
      ["wiring.registerSingleton(Mailer, ['|'])", NAMES],
      ["wiring.register({ provider: Mailer, inject: ['|'] })", NAMES],
      ["new Container().import(wiring).resolve('|')", NAMES],
      ['app.export().|', ['config', 'db', 'invoiceFactory', 'mailer']],
      ['app.createScope({ | })', ['user']],
      ["wiring.registerSingleton('a', ({ | }) => 1)", ['config', 'container', 'db', 'invoiceFactory', 'mailer']],
    ])('completes %s', (source, names) => {
      expect(completions(source)).toEqual(names);
    });

    it('offers the options of the lifetime', () => {
      expect(completions("wiring.registerSingleton('a', Repo, { | })")).toEqual(
        expect.arrayContaining(['inject', 'start', 'stop', 'abort', 'async']),
      );
      expect(completions("wiring.registerScoped('a', Repo, { | })")).not.toContain('stop');
    });

    it.each([
      ["const |db = app.resolve('db')", 'const db: Db'],
      ["const |db = wiring.resolveAsync('db')", 'const db: Promise<Db>'],
      ["const |both = app.resolve(['db', 'config'])", 'const both: [Db, Config]'],
      ["const |orders = app.createScope({ user }).resolve('orders')", 'const orders: OrderService'],
      ["const |factory = app.resolve('invoiceFactory')", `const factory: Factory<[${label}string], Invoice>`],
      ["wiring.registerSingleton('a', ({ |db }) => db)", '(parameter) db: Db'],
      ["wiring.registerSingleton('a', Repo, { dispose: (|repo) => repo })", '(parameter) repo: Repo'],
    ])("shows the service's own type in %s", (source, shown) => {
      expect(ts.displayPartsToString(hover(source).displayParts)).toBe(shown);
    });

    it.each([
      ["wiring.|registerSingleton('a', Repo)", 'built once'],
      ['wiring.|registerSingleton(Repo)', 'a class under itself'],
      ['app.|withScope({ user }, () => 1)', 'these values'],
    ])('explains %s, with an example', (source, words) => {
      const { documentation, tags } = hover(source);
      expect(ts.displayPartsToString(documentation)).toContain(words);
      expect(tags.map(({ name }) => name)).toContain('example');
    });
  });
}
