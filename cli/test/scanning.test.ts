import { expect, it } from 'vitest';
import { wire } from './support/plan';
import { tsconfig } from './support/project';

it('takes exported classes, however they are exported', () => {
  const { keys } = wire(`
    export class UserRepo {}
    export class HTTPClient {}
    class Listed {}
    class Inner {}
    class Unexported {}
    class TypeOnly {}
    export { Listed, Inner as Renamed, type TypeOnly };
    export const Expression = class {};
    export class Twice {}
    export default Twice;
    export function helper() {}
    export const instance = new UserRepo();`);
  expect(keys).toEqual(['userRepo', 'httpClient', 'listed', 'renamed', 'expression', 'twice']);
});

it('names a default function, or an anonymous class, after its file', () => {
  const files = {
    'src/user.repo.ts': 'export default function make() { return {}; }',
    'src/audit-log.ts': 'export default async () => ({});',
    'src/billing/index.ts': 'const make: () => object = () => ({}); export default make;',
    'src/clock.ts': 'export default class {}',
    'src/named.ts': 'export default class Stopwatch {}',
    'src/settings.ts': 'export default { port: 80 };',
    'src/legacy.js': 'export default function () { return {}; }',
  };
  expect(wire('', undefined, { files }).keys).toEqual([
    'auditLog',
    'billing',
    'clock',
    'legacy',
    'stopwatch',
    'userRepo',
  ]);
});

it('takes a default function that is cast', () => {
  const files = { 'src/clock.ts': 'type Make = () => object; export default (() => ({})) as Make;' };
  expect(wire('', undefined, { files }).keys).toEqual(['clock']);
});

it('says so when it skips a file that assigns its exports', () => {
  const files = {
    'src/a.cts': 'class A {} export = A;',
    'src/b.cjs': 'class B {} module.exports = B;',
    'src/c.js': 'class C {} module.exports = { C };',
  };
  const { keys, report } = wire('', undefined, {
    files: { ...files, 'tsconfig.json': tsconfig({ module: 'commonjs' }) },
  });
  expect(keys).toEqual([]);
  for (const file of Object.keys(files)) expect(report).toContain(`${file} (uses export = or module.exports)`);
});

it('skips what cannot or should not be built, and says why', () => {
  const { keys, report } = wire(`
    export abstract class Repo {}
    export class Box<T> { value?: T }
    export class NotFound extends RangeError {}
    export class Gone extends NotFound {}
    export class Single { private constructor() {} }
    export declare class Foreign {}
    export class Kept extends Repo {}`);
  expect(keys).toEqual(['kept']);
  expect(report.replace(/\s+/g, ' ')).toContain(
    'Repo (abstract), Box (generic), NotFound (an error), Gone (an error), Single (no public constructor), Foreign (only declared)',
  );
});

it('skips re-exports, excluded files and declaration files', () => {
  const files = {
    'src/index.ts': "export * from './services.js'; export { Old } from './legacy/old.js';",
    'src/legacy/old.ts': 'export class Old {}',
    'src/ambient.d.ts': 'export class Ambient {}',
    'src/notes.md': 'export class Text {}',
  };
  expect(wire('export class Db {}', undefined, { files, globs: ['src/**', '!**/legacy/**'] }).keys).toEqual(['db']);
});

it('lets the base overrule by key, by class and by provider', () => {
  const { keys, report } = wire(
    `export interface Mailer { send(): void }
     export class Db { db = 1 }
     export class Pool { pool = 1 }
     export class SmtpMailer implements Mailer { send() {} }
     export class User { name = '' }
     export class Kept {}
     export default function open() { return { open: true }; }`,
    `.registerValue('db', 1).registerSingleton('primary', () => new s.Pool())
     .registerSingleton('mailer', s.SmtpMailer).as<{ mailer: s.Mailer }>()
     .declareScoped<{ caller: s.User }>('caller').registerScoped('connection', s.default)`,
  );
  expect(keys).toEqual(['kept']);
  expect(report).toContain("Pool (the base has 'primary')");
});

it('refuses a repeated key, naming both files', () => {
  const { errors } = wire('export class Repo {}', undefined, { files: { 'src/other.ts': 'export class Repo {}' } });
  expect(errors).toContain("src/services.ts:1 error 'repo' is also the key of Repo in src/other.ts.");
});

it('refuses a file that does not parse, rather than drop its services', () => {
  expect(() => wire('\nexport class Db {')).toThrow(/src\/services.ts:2 '}' expected/);
});

it.for([
  ['a class key', '.registerSingleton(s.Db)', 'has a key of the type typeof Db'],
  ['a computed key', ".registerValue(String('a'), 1)", 'has a key of the type string'],
  ['an annotation', ' as Container', "may hold names that its type doesn't list"],
])('refuses a base with %s', ([, base, message]) => {
  expect(() => wire('export class Db {}', base)).toThrow(`src/base.ts:3 The base ${message}`);
});

it('finds the base by its name, or as the only container', () => {
  const withBase = (text) =>
    wire('export class Db {}', '', { files: { 'src/base.ts': `import { Container } from 'mortise-di';\n${text}` } });
  expect(withBase('export default new Container();').code).toContain("import base from './base.js';");
  expect(withBase('export const core = new Container();').code).toContain('import { core as base }');
  expect(withBase('export const a = new Container(), base = new Container();').code).toContain('import { base }');
  expect(() => withBase('export const a = new Container(), b = new Container();')).toThrow('several containers (a, b)');
  expect(() => withBase('export const a = 1;')).toThrow('exports no container');
});

it('takes a declared name for a scanned service, and refuses one that only a statement registers', () => {
  const base = `import { Container } from 'mortise-di';
    export const base = new Container<{ db: { query(): void }; port: number }>();
    base.registerValue('port', 80);`;
  const { keys, errors } = wire('export class Db { query() {} }', '', { files: { 'src/base.ts': base } });
  expect(keys).toEqual(['db']);
  expect(errors).toContain("The base declares 'port', but its chain doesn't register it");
  expect(errors).toContain('1 error.');
});
