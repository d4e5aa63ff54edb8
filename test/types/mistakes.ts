// Fifteen likely wiring mistakes, each made once in an app of 30 services, with string keys and with class keys.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compile, errorsIn, root } from './compile.js';

/** Each service is a class that takes these others, in order. */
const SINGLETONS = {
  config: [],
  clock: [],
  logger: ['config'],
  metrics: ['config'],
  pool: ['config', 'logger'],
  cache: ['config', 'clock'],
  queue: ['config', 'logger'],
  templates: ['config'],
  mailer: ['config', 'logger'],
  notifier: ['mailer', 'templates'],
  hasher: ['config'],
  tokens: ['config', 'clock'],
  rates: ['cache'],
  taxes: ['rates'],
  prices: ['taxes', 'rates'],
  gateway: ['config', 'metrics'],
  search: ['config', 'logger'],
  catalog: ['pool', 'search'],
  scheduler: ['clock', 'queue'],
  health: ['pool', 'cache'],
};
const SCOPED = {
  transaction: ['pool'],
  audit: ['user', 'logger'],
  users: ['transaction'],
  carts: ['transaction', 'prices'],
  stock: ['transaction'],
  invoices: ['transaction', 'taxes'],
  payments: ['gateway', 'audit'],
  shipping: ['stock', 'notifier'],
  accounts: ['users', 'hasher'],
  orders: ['carts', 'payments', 'invoices'],
};
const NEEDS = { ...SINGLETONS, ...SCOPED };
const classOf = (name) => name[0].toUpperCase() + name.slice(1);

const CLASSES = [
  'export interface User { id: string }',
  'export declare const user: User;',
  'export declare class Newsletter { useNewsletter(): void }',
  ...Object.entries(NEEDS).map(([name, needs]) => {
    const parameters = needs.map((need) => `${need}: ${classOf(need)}`).join(', ');
    return `export declare class ${classOf(name)} { constructor(${parameters}); use${classOf(name)}(): void }`;
  }),
].join('\n');

/** The app as a list of lines that a mistake edits: a registration under each name, then what uses them. */
function createApp(style, strict) {
  const isClass = (name) => name in NEEDS || name === 'newsletter';
  const key = (name) => (style === 'class' && isClass(name) ? classOf(name) : `'${name}'`);
  const register = (name, { needs = NEEDS[name], provider = undefined, scoped = name in SCOPED } = {}) => {
    const args = [key(name), provider ?? (style === 'class' ? '' : classOf(name)), needs ? `[${needs.map(key)}]` : ''];
    return `.register${scoped ? 'Scoped' : 'Singleton'}(${args.filter(Boolean).join(', ')})`;
  };
  const registrations = Object.fromEntries(Object.keys(NEEDS).map((name) => [name, register(name)]));
  registrations.transaction = register('transaction', { provider: 'async (pool: Pool) => new Transaction(pool)' });
  const write = ({ use = '', ...changed } = {}) =>
    [
      `import { Container } from 'mortise-di';`,
      `import { ${Object.keys(NEEDS).map(classOf)}, Newsletter, user, type User } from './classes.js';`,
      `const wiring = new Container()${strict ? '.strict()' : ''}.declareScoped<{ user: User }>('user')`,
      ...Object.values({ ...registrations, ...changed }),
      `const app = await wiring.start();`,
      `await app.withScope({ user }, (scope) => scope.resolveAsync(${key('orders')}));`,
      use,
    ].join('\n');
  return { key, register, write };
}

const MISTAKES = {
  'not registered': () => ({ templates: '' }),
  'a typo in a list': ({ register }) => ({ audit: register('audit', { needs: ['usr', 'logger'] }) }),
  'a swapped list': ({ register }) => ({ mailer: register('mailer', { needs: ['logger', 'config'] }) }),
  'a short list': ({ register }) => ({ mailer: register('mailer', { needs: ['config'] }) }),
  'no list for two parameters': ({ register }) => ({ mailer: register('mailer', { needs: null }) }),
  'no list for one parameter': ({ register }) => ({ taxes: register('taxes', { needs: null }) }),
  'a captive dependency': ({ register }) => ({ payments: register('payments', { scoped: false }) }),
  '`resolve` of an async scoped service': ({ key }) => ({
    use: `app.createScope({ user }).resolve(${key('orders')});`,
  }),
  'scoped, from the root': ({ key }) => ({ use: `app.resolve(${key('audit')});` }),
  'a scope that lacks a value': ({ key }) => ({ use: `app.createScope().resolve(${key('audit')});` }),
  'a cycle': ({ register }) => ({
    rates: register('rates', { needs: ['prices'], provider: '(_: Prices) => new Rates(null!)' }),
  }),
  'a wrong implementation': ({ register }) => ({ templates: register('templates', { provider: 'Hasher' }) }),
  'an unknown key': ({ key }) => ({ use: `app.resolve(${key('newsletter')});` }),
  'a duplicate key': ({ register }) => ({ again: register('mailer') }),
  'a misspelt override': () => ({ use: `wiring.fork().override('mailr', { useMailer() {} });` }),
};

/** In the order of the columns of the table in docs/types.md. */
const VARIANTS = [
  ['string', true],
  ['string', false],
  ['class', true],
  ['class', false],
];

/** The rows of that table: for each mistake, where each variant reports it, and then the message with string keys. */
function readTable() {
  const rows = readFileSync(join(root, 'docs/types.md'), 'utf8')
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));
  return Object.fromEntries(rows.filter(([, name]) => name in MISTAKES).map(([, name, ...cells]) => [name, cells]));
}

/** The table's word for the call on a line. */
function callOn(line) {
  if (line.startsWith('.register')) return 'registration';
  return `\`${/\.(start|resolve|override)\(/.exec(line)?.[1]}\``;
}

export function describeMistakes(version, compiler) {
  const files = { 'classes.ts': CLASSES };
  const fileOf = (variant, mistake) => `${variant}-${mistake.replace(/\W+/g, '-')}.ts`;
  VARIANTS.forEach(([style, strict], variant) => {
    const app = createApp(style, strict);
    files[fileOf(variant, 'none')] = app.write();
    for (const [mistake, make] of Object.entries(MISTAKES)) files[fileOf(variant, mistake)] = app.write(make(app));
  });

  describe(`likely mistakes on TypeScript ${version}`, () => {
    const table = readTable();
    let errors;
    const firstError = (variant, mistake) => errors.find(({ file }) => file === fileOf(variant, mistake));
    const lineOf = ({ file, line }) => files[file].split('\n')[line - 1];

    beforeAll(async () => {
      errors = errorsIn(await compile(compiler, files, { skipLibCheck: true, declaration: false, noEmit: true }));
    }, 300_000);

    it('compiles the app with no mistake in it', () => {
      expect(Object.keys(NEEDS)).toHaveLength(30);
      expect(errors.filter(({ file }) => !(file in files) || /none|classes/.test(file))).toEqual([]);
    });

    it('catches all but the cycle under strict() with string keys', () => {
      expect(Object.keys(MISTAKES).filter((mistake) => !firstError(0, mistake))).toEqual(['a cycle']);
    });

    it.each(Object.keys(MISTAKES))('reports %s where docs/types.md says, in its words', (mistake) => {
      const places = VARIANTS.map((_, variant) => firstError(variant, mistake)).map((error) =>
        error ? callOn(lineOf(error)) : 'run time',
      );
      expect(places).toEqual(table[mistake].slice(0, VARIANTS.length));
      const words = /`(.+)`/.exec(table[mistake][VARIANTS.length])?.[1];
      if (firstError(0, mistake)) expect(firstError(0, mistake).text).toContain(words);
    });

    it('never lists overloads', () => {
      expect(errors.filter(({ text }) => /overload/i.test(text))).toEqual([]);
    });

    it('says what is wrong with a registration in at most 300 characters', () => {
      const messages = errors
        .filter((error) => callOn(lineOf(error)) === 'registration')
        .map(({ text }) => text.replace(/^.*?error TS\d+: /, '').trim());
      expect(messages.length).toBeGreaterThan(10);
      expect(messages.filter((text) => text.length > 300)).toEqual([]);
    });
  });
}
