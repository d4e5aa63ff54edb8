import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planIn, wire } from './support/plan';
import { cliRoot, project, tsconfig } from './support/project';

const INJECT = 'const Inject = (_?: unknown) => (..._: unknown[]) => {};';
const MAILERS = `
  export interface Mailer { send(): void }
  export class SmtpMailer implements Mailer { send() {} }
  export class FakeMailer implements Mailer { send() {} }`;

function listsOf(...args: Parameters<typeof wire>) {
  const { lists, errors } = wire(...args);
  expect(errors).toBe('');
  return lists;
}

describe('by name', () => {
  it('comes before the type, and is reported if other classes would do', () => {
    const { lists, report } = wire(`${MAILERS} export class Signup { constructor(fakeMailer: Mailer) {} }`);
    expect(lists.signup).toEqual(['fakeMailer']);
    expect(report).toContain("src/services.ts:4 'signup' gets 'fakeMailer', not 'smtpMailer'.");
  });

  it('gives way to the type if the key does not fit', () => {
    const services = 'export class Db { query() {} } export class Users { constructor(store: Db) {} }';
    expect(listsOf(services, ".registerValue('store', 'text')").users).toEqual(['db']);
  });

  it('is the only way for primitives, arrays and built-in types', () => {
    const services = `
      export class Plugin { plugin = 1 }
      export class Registry extends Map<string, string> {}
      export class App { constructor(port: number, plugins: Plugin[], names: Map<string, string>, now: () => Date) {} }`;
    const base = (...keys) =>
      ['80', '[new s.Plugin()]', 'new Map<string, string>()', '() => new Date()']
        .map((value, i) => `.registerValue('${keys[i]}', ${value})`)
        .join('');
    expect(listsOf(services, base('port', 'plugins', 'names', 'now')).app).toEqual(['port', 'plugins', 'names', 'now']);
    const { errors } = wire(services, base('a', 'b', 'c', 'd'));
    expect(errors).toContain('4 errors');
    expect(errors).toContain("(port: number). That type matches only by name, and no key is named 'port'.");
    expect(errors).toContain(".registerValue('plugins', …)");
  });

  it("is the only way for Node's types", () => {
    const folder = project({
      'tsconfig.json': tsconfig({ types: undefined }),
      'src/services.ts': `import { EventEmitter } from 'node:events';
        export class Uploads extends EventEmitter {}
        export class Audit { constructor(events: EventEmitter) {} }`,
    });
    folder.link('@types/node', join(cliRoot, 'node_modules/@types/node'));
    const { errors, lists, report } = planIn(folder);
    expect(errors).toContain('matches only by name');
    expect(lists.uploads).toEqual([]);
    expect(report).toContain("src/services.ts:2 'uploads' gets nothing for (options?");
  });
});

describe('by type', () => {
  it('follows extends and implements, to any depth', () => {
    const services = `
      interface Readable { read(): void }
      interface Store extends Readable {}
      type Closable = { close(): void };
      abstract class SqlStore implements Store, Closable { read() {} close() {} }
      export class PgStore extends SqlStore {}
      export class App { constructor(a: Readable, b: Store, c: Closable, d: SqlStore, e: PgStore | undefined) {} }`;
    expect(listsOf(services).app).toEqual(Array(5).fill('pgStore'));
  });

  it('never goes by shape', () => {
    const { errors } = wire(`
      interface Clock { now(): number }
      class Hidden { now() { return 0; } }
      export class Stopwatch { now() { return 1; } }
      export class App { constructor(a: Clock, b: Hidden, c: { now(): number }, d: Pick<Stopwatch, 'now'>, e: {}, f: object) {} }`);
    expect(errors).toContain('6 errors');
    expect(errors).toContain(".registerSingleton('clock', (): Clock => …)");
  });

  it('tells apart two classes of one name', () => {
    const files = { 'lib/db.ts': 'export class Db {}' };
    const services = `import { Db as Other } from '../lib/db.js';
      export class Db {} export class App { constructor(other: Other) {} }`;
    expect(wire(services, undefined, { files }).errors).toContain("'app' needs (other: Db), but no service is");
  });

  it('holds type arguments to their declarations, through generic superclasses', () => {
    const services = `
      class User { id = 0 } class Order { id = 0 } class Invoice { id = 0 }
      interface Store<T> { all(): T }
      type Reader<T> = { all(): T };
      abstract class Repo<Row> implements Store<Row[]>, Reader<Row[]> { all(): Row[] { return []; } }
      export class Users extends Repo<User> {}
      export class Orders extends Repo<Order> {}
      export class Tags extends Repo<{ tag: string }> {}
      type OrderStore = Store<Order[]>;
      export class App { constructor(a: Repo<Order>, b: Store<User[]>, c: OrderStore, d: Reader<User[]>, e: Repo<{ tag: string }>) {} }
      export class Billing { constructor(store: Repo<Invoice>, any: Repo<any>) {} }`;
    const { lists, errors } = wire(services);
    expect(lists.app).toEqual(['orders', 'users', 'orders', 'users', 'tags']);
    expect(errors).toContain('2 errors');
    expect(errors).toContain(".registerSingleton('store', (): Repo<Invoice> => …)");
  });

  it('reads an inherited constructor with its type arguments', () => {
    const services = `
      export class Users { a = 1 } export class Orders { a = 1 }
      abstract class Controller<R> { constructor(readonly repo: R) {} }
      export class OrderController extends Controller<Orders> {}`;
    expect(listsOf(services).orderController).toEqual(['orders']);
  });

  it('takes what a function returns, awaited', () => {
    const files = {
      'src/open-db.ts':
        'export interface Db { query(): void }\nexport default async (): Promise<Db> => ({ query() {} });',
      'src/logger.ts': 'export default function make() { return { log() {} }; }',
    };
    const services = `import type { Db } from './open-db.js'; import type make from './logger.js';
      export class App { constructor(store: Db, out: ReturnType<typeof make>) {} }`;
    expect(listsOf(services, undefined, { files }).app).toEqual(['openDb', 'logger']);
  });

  it('finds the services of the base, and counts an alias as its target', () => {
    const services = `export interface Db { query(): void } export interface User { id: string }
      export class App { constructor(store: Db, who: User) {} }`;
    const base = `.registerSingleton('pool', async (): Promise<s.Db> => ({ query() {} })).registerAlias('a', 'pool')
      .declareScoped<{ caller: s.User }>('caller')`;
    expect(listsOf(services, base).app).toEqual(['pool', 'caller']);
  });

  it('does not take a service that may be undefined for one that may not', () => {
    const services = 'export interface Db { query(): void } export class App { constructor(db: Db) {} }';
    const { errors } = wire(services, ".registerSingleton('db', (): s.Db | undefined => undefined)");
    expect(errors).toContain("'app' needs (db: Db), but 'db' is Db | undefined.");
  });

  it('gives the container to a parameter of its type', () => {
    const services = `import type { Container, Resolver } from 'mortise-di';
      export class App { constructor(container: Container, services: Resolver<{ port: number }>) {} }`;
    expect(listsOf(services).app).toEqual(['container', 'container']);
    expect(wire('class Container {} export class App { constructor(container: Container) {} }').errors).not.toBe('');
  });
});

describe('among several', () => {
  const services = `${MAILERS} export class Signup { constructor(out: Mailer) {} } export class Reset { constructor(via: Mailer) {} }`;

  it('refuses, with one line that mends every such parameter', () => {
    const { errors } = wire(services);
    expect(errors).toContain("(out: Mailer), which several services are: 'smtpMailer', 'fakeMailer'.");
    const lines = errors.match(/\.registerAlias.*/g);
    expect(lines).toEqual([".registerAlias('mailer', 'smtpMailer')"]);
    expect(listsOf(services, lines[0])).toMatchObject({ signup: ['mailer'], reset: ['mailer'] });
  });

  it('takes an alias that has been given the type of the interface', () => {
    const base = ".registerSingleton('smtp', s.SmtpMailer).registerAlias('mailer', 'smtp').as<{ mailer: s.Mailer }>()";
    expect(listsOf(services, base).signup).toEqual(['mailer']);
    const alone = services.replace(/export class FakeMailer.*?} }/, '').replace('out: Mailer', 'out: SmtpMailer');
    expect(listsOf(alone, base)).toMatchObject({ signup: ['smtp'], reset: ['smtp'] });
  });

  it('takes a class rather than its subclass', () => {
    const classes =
      'export class Db {} export class Replica extends Db {} export class App { constructor(store: Db) {} }';
    expect(listsOf(classes).app).toEqual(['db']);
  });

  it('never gives a service itself, even through an alias', () => {
    const wrapped = `export interface Repo { find(): void }
      export class SqlRepo implements Repo { find() {} }
      export class CachedRepo implements Repo { constructor(repo: Repo) {} find() {} }
      export class App { constructor(repo: Repo) {} }`;
    expect(listsOf(wrapped, ".registerAlias('repo', 'cachedRepo')")).toMatchObject({
      cachedRepo: ['sqlRepo'],
      app: ['repo'],
    });
    expect(wire('export class Tree { constructor(tree: Tree) {} }').errors).toContain("gives 'tree' itself");
  });

  it('refuses an alias of nothing', () => {
    expect(wire(services, ".registerAlias('mailer', 'smtp')").errors).toContain(
      "src/base.ts:3 error 'mailer' is an alias of 'smtp', which nothing registers.",
    );
  });
});

describe('a decorated parameter', () => {
  it('gets the key or the class that it names', () => {
    const services = `${INJECT} ${MAILERS}
      const KEY = 'fakeMailer'; enum Keys { Smtp = 'smtpMailer' }
      export class App {
        constructor(@Inject('fakeMailer') smtpMailer: Mailer, @Inject(KEY) b: Mailer, @Inject(Keys.Smtp) c: Mailer,
          @Inject(SmtpMailer) fakeMailer: Mailer, @Inject(Symbol()) e: FakeMailer) {}
      }`;
    expect(listsOf(services).app).toEqual(['fakeMailer', 'fakeMailer', 'smtpMailer', 'smtpMailer', 'fakeMailer']);
  });

  it('gets the key that a constant holds, though its type is only string', () => {
    const services = `${INJECT} ${MAILERS}
      const KEY: string = 'fakeMailer'; const KEYS = { fake: 'fakeMailer', again: KEY };
      abstract class Tokens { static readonly fake: string = KEYS.fake }
      export class App {
        constructor(@Inject(KEYS.fake) smtpMailer: Mailer, @Inject(KEYS.again) b: Mailer, @Inject(Tokens.fake) c: Mailer) {}
      }`;
    expect(listsOf(services).app).toEqual(Array(3).fill('fakeMailer'));
  });

  it.for(['keyOf()', 'changing', 'either', 'KEYS.a'])('is refused if the key is %s, which is no constant', (key) => {
    const { errors } = wire(`${INJECT} export class Db {}
      declare const keyOf: () => string, either: string | symbol; let changing = 'db';
      const KEYS = { a: String(1) };
      export class App { constructor(@Inject(${key}) db: Db) {} }`);
    expect(errors).toContain(`Parameter 1 of 'app' asks for the key ${key}, whose value isn't a constant.`);
  });

  it('is reported if it has a symbol, and another service might have been meant', () => {
    const { lists, report } = wire(`${INJECT} const REPLICA = Symbol();
      export class Db {} export class Replica extends Db {}
      export class App { constructor(@Inject(REPLICA) store: Db, other: Db, @Inject(REPLICA) only: Replica) {} }`);
    expect(lists.app).toEqual(['db', 'db', 'replica']);
    expect(report).toContain("Chosen by name among several (1)\n  src/services.ts:3 'app' gets 'db', not 'replica'.");
  });

  it('never falls back on its type', () => {
    const { errors } = wire(
      `${INJECT} export class Db { query() {} }
       export class App { constructor(@Inject('replica') db: Db, @Inject('port') b: Db, @Inject('db') @Inject('port') c: Db) {} }`,
      ".registerValue('port', 80)",
    );
    expect(errors).toContain("as 'replica', which nothing registers");
    expect(errors).toContain("but 'port' is number");
    expect(errors).toContain('decorators that ask for different services');
  });
});

describe('a deps object', () => {
  const shared =
    'export class Db { db = 1 } export class Log { log = 1 } interface Deps { db: Db; out: Log; missing: string }';

  it('is matched by the names that it reads', () => {
    const services = `${shared} export class App { constructor({ db: renamed, out: { log }, missing = '' }: Deps) {} }`;
    expect(listsOf(services).app).toEqual([{ db: 'db', out: 'log' }]);
  });

  it('is matched by all its properties if it is called deps, or has a rest element', () => {
    const services = `${shared} type Some = Omit<Deps, 'missing'>;
      export class A { constructor(deps: Some) {} }
      export class B { constructor(log: Log, dependencies: { db: Db; retries?: number }) {} }
      export class C { constructor({ db, ...others }: Some) {} }`;
    const both = [{ db: 'db', out: 'log' }];
    expect(listsOf(services)).toMatchObject({ a: both, b: ['log', { db: 'db' }], c: both });
  });

  it('is an ordinary parameter if no plain object could be of its type', () => {
    const services = `export class Graph { private nodes = 1 } export class Tree { #root = 1 }
      export class A { constructor(deps: Graph, dependencies: readonly string[]) {} }
      export class B { constructor(deps: Tree | undefined, dependencies?: Iterable<string>) {} }
      export class C { constructor(deps: string) {} }`;
    const lists = listsOf(services, ".registerValue('dependencies', ['a']).registerValue('deps', 'a')");
    expect(lists).toMatchObject({ a: ['graph', 'dependencies'], b: ['tree', 'dependencies'], c: ['deps'] });
  });

  it('is refused if its type does not list what it needs', () => {
    const { errors } = wire(`${shared}
      export class A { constructor(deps: any) {} }
      export class B { constructor(deps: Record<string, Db>) {} }
      export class C { constructor(deps: Deps) {} }
      export class D { constructor({ ['d' + 'b']: db }: any) {} }`);
    expect(errors).toContain('4 errors');
    expect(errors).toContain("'c' needs (missing: string)");
  });
});

describe('an optional parameter', () => {
  it('is left empty and reported if it has no candidate', () => {
    const { lists, report, errors } = wire(`interface Metrics { count(): void }
      export class Db {}
      export class App { constructor(retries = 3, db?: Db, metrics?: Metrics, { size }: { size: number } = { size: 1 }) {} }`);
    expect(errors).toBe('');
    expect(lists.app).toEqual([undefined, 'db']);
    expect(report).toContain("Left empty (3)\n  src/services.ts:3 'app' gets nothing for (retries?: number).");
  });

  it('is refused if it has several, a key of its name that does not fit, or a type that cannot be found', () => {
    const { errors } = wire(
      `import type { Cache } from 'not-installed'; ${MAILERS}
       export class App { constructor(out?: Mailer, retries = 3, cache?: Cache) {} }`,
      ".registerValue('retries', 'three').registerValue('cache', 1)",
    );
    expect(errors).toContain('which several services are');
    expect(errors).toContain("but 'retries' is string");
    expect(errors).toContain("(cache?: Cache), but the compiler can't find that type");
  });
});

it.for([
  ['an injected property', `export class App { @Inject() db!: object }`, "the injected property 'db'"],
  [
    'an inherited one',
    `class Base { @Inject() db!: object } export class App extends Base {}`,
    "the injected property 'db'",
  ],
  ['an injected setter', `export class App { setDb(@Inject() db: object) {} }`, "the injected property 'setDb'"],
  ['a rest parameter', 'export class App { constructor(...all: object[]) {} }', 'is a rest parameter'],
  ['overloads', 'export class App { constructor(); constructor(a: 1); constructor(a?: 1) {} }', 'has overloads'],
  [
    'an unknown superclass',
    "import { Base } from 'gone'; export class App extends Base {}",
    'inherits its constructor from Base',
  ],
])('refuses %s', ([, services, message]) => {
  const { errors } = wire(`${INJECT}\n${services}`);
  expect(errors).toMatch(/^src\/services.ts:2 error /);
  expect(errors).toContain(message);
});

describe('with a module in the base', () => {
  const withModule = (services, module) =>
    wire(services, '', {
      files: {
        'src/base.ts': `import { Container, type Module } from 'mortise-di';
          import * as s from './services.js';
          const billing${module};
          export const base = new Container().import(billing);`,
      },
    });

  it('follows the needs of its services', () => {
    const module = ` = new Container().registerScoped('draft', () => 1)
      .registerTransient('invoices', (_: number) => '', ['draft'])`;
    const services = 'export class Repo {} export class App { constructor(invoices: string, repo: Repo) {} }';
    expect(withModule(services, module)).toMatchObject({ errors: '', keys: ['repo', 'app'], scoped: ['app'] });
  });

  it('sees no cycle or captive in the needs that a Module type gives to all its keys', () => {
    const module = `: Module<{ provides: { rates: number; invoices: string }; needs: { taxes: s.Taxes }SCOPED }> =
      new Container().registerValue('rates', 1).registerLIFETIME('invoices', (_: s.Taxes) => '', ['taxes'])`;
    const services = 'export class Taxes { constructor(rates: number) {} }';
    expect(withModule(services, module.replace('SCOPED', '').replace('LIFETIME', 'Singleton')).errors).toBe('');
    const scoped = module.replace('SCOPED', "; scoped: 'invoices'").replace('LIFETIME', 'Scoped');
    expect(withModule(services, scoped)).toMatchObject({ errors: '', scoped: [] });
  });
});
