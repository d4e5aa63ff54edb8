import { expect, it } from 'vitest';
import { wire } from './support/plan';

const USER = ".declareScoped<{ user: string }>('user')";

it('makes scoped whatever needs something scoped, and says why', () => {
  const { scoped, report } = wire(
    `export class Db {}
     export class Checkout { constructor(cart: Cart, db: Db) {} }
     export class Cart { constructor(user: string) {} }`,
    USER,
  );
  expect(scoped).toEqual(['checkout', 'cart']);
  expect(report).toBe('Singletons (1)\n  db\nScoped (2)\n  checkout needs cart -> user\n  cart needs user');
});

it.for([
  ['a scoped service', ".registerScoped('via', () => 1)", true],
  ['an alias', ".registerAlias('via', 'user')", true],
  ['a transient', ".registerTransient('via', (user: string) => user, ['user'])", true],
  ['an inline transient', ".registerTransient('via', ({ user }) => user)", true],
  ['an inline factory', ".registerFactory('via', ({ user }) => user)", true],
  ['lazy', ".registerTransient('via', (get: () => string) => get, [lazy('user')])", true],
  ['ambient', ".registerTransient('via', (get: () => string) => get, [ambient('user')])", false],
  [
    'a redirected name',
    ".registerValue('a', '').registerTransient('via', ({ user }) => user, { inject: { user: 'a' } })",
    false,
  ],
  ['a plain transient', ".registerTransient('via', () => 1)", false],
])('follows the base through %s', ([, base, isScoped]) => {
  const { scoped, errors } = wire('export class App { constructor(via: unknown) {} }', USER + base);
  expect(errors).toBe('');
  expect(scoped).toEqual(isScoped ? ['app'] : []);
});

it('follows the tags and the decorators of the base', () => {
  const { scoped, errors } = wire(
    `export class Router { constructor(handlers: object[]) {} }
     export class Health { constructor(probes: object[]) {} }
     export class Signup { constructor(log: object) {} }`,
    `.registerScoped('tx', () => ({}), { tags: ['handler'] })
     .registerSingleton('ping', () => ({}), { tags: ['probe'] })
     .registerTransient('handlers', (all: object[]) => all, [tagged('handler')])
     .registerTransient('probes', (all: object[]) => all, { inject: [tagged('probe')] })
     .registerTransient('log', () => ({}))
     .decorate('log', (log, { tx }) => ({ ...log, tx }))`,
  );
  expect(errors).toBe('');
  expect(scoped).toEqual(['router', 'signup']);
});

it('makes scoped the files of --scoped, and their dependents', () => {
  const files = { 'src/work.unit.ts': 'export class Work {}', 'src/other.unit.ts': 'export class Other {}' };
  const services = "import type { Work } from './work.unit.js'; export class App { constructor(work: Work) {} }";
  const { scoped, report } = wire(services, undefined, { files, scoped: ['**/*.unit.ts', '!**/other.*'] });
  expect(scoped).toEqual(['app', 'work']);
  expect(report).toContain('work matches --scoped');
  expect(() => wire(services, undefined, { files, scoped: ['**/*.unit.ts', '*.unit.ts'] })).toThrow(
    "--scoped '*.unit.ts' matches no scanned file",
  );
});

it('refuses a singleton of the base that would keep a scanned, scoped service', () => {
  const { errors } = wire(
    'export class Cart { constructor(user: string) {} }',
    `${USER}\n.registerSingleton('server', (cart: s.Cart) => 1, ['cart'])`,
  );
  expect(errors).toContain(
    "src/base.ts:4 error Singleton 'server' would keep scoped 'cart' after its scope ends (server -> cart -> user).",
  );
});

it('reports each cycle, through the base too, but not what merely needs one', () => {
  const { errors } = wire(
    `export class A { constructor(b: B) {} }
     export class B { constructor(a: A) {} }
     export class Bystander { constructor(a: A) {} }
     export class C { constructor(count: number) {} }`,
    ".registerSingleton('count', (c: s.C) => 1, ['c'])",
  );
  expect(errors).toContain('src/services.ts:1 error These services need each other: a -> b -> a.');
  expect(errors).toContain('src/services.ts:4 error These services need each other: c -> count -> c.');
  expect(errors).toContain('2 errors');
});

it('accepts a cycle that the base breaks with lazy', () => {
  const services = 'export class A { constructor(b: () => B) {} } export class B { constructor(a: A) {} }';
  expect(wire(services, ".registerSingleton('a', s.A, [lazy('b')])")).toMatchObject({
    errors: '',
    lists: { b: ['a'] },
  });
});
