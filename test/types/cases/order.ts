import { Container, type Factory } from 'mortise-di';
import { app, Audit, awaited, db, is, Report, reports, user, wiring, type Db, type User } from './shop.js';

// Order is free: what is missing shows at resolve or start.
is<number>()(reports.resolve('n'));
is<Report>()(reports.registerValue('db', db).resolve('report'));
// error: 'repo' needs 'db', which nothing registers
reports.resolve('report');
// error: 'repo' needs 'db', which nothing registers
reports.resolveAsync('report');
// error: 'repo' needs 'db', which nothing registers
reports.start();
// error: 'audit' needs 'user', which nothing registers
reports.registerSingleton('audit', Audit).start();
// error: 'repo' needs 'db' to be of another type
reports.registerValue('db', 'postgres://').start();
// error: 'report' needs 'retries' to be of another type
reports.registerValue('db', db).registerValue('retries', 'three').resolve('report');

const annotated = new Container().registerSingleton('rows', ({ db }: { db: Db }) => db.query(''));
is<string[]>()(annotated.registerValue('db', db).resolve('rows'));
// error: 'rows' needs 'db', which nothing registers
annotated.resolve('rows');
wiring.registerSingleton('a', ({ retries = 3 }: { retries?: number }) => retries).resolve('a');

const warmed = new Container().registerSingleton('list', () => [''], {
  init: (list, { db }: { db: Db }) => list.push(...db.query('')),
});
is<string[]>()(warmed.registerValue('db', db).resolve('list'));
// error: 'list' needs 'db', which nothing registers
warmed.resolve('list');

const made = new Container().registerFactory('rows', ({ db }: { db: Db }, sql: string) => db.query(sql));
is<Factory<[sql: string], string[]>>()(made.registerValue('db', db).resolve('rows'));
// error: 'rows' needs 'db', which nothing registers
made.start();

is<Factory<[], number>>()(new Container().registerFactory('one', () => 1).resolve('one'));

// Modules carry their needs
export const whole = wiring.import(reports);
is<Report>()(awaited(whole.start()).resolve('report'));
reports.import(wiring).import(wiring).start();
// error: 'repo' needs 'db', which nothing registers
new Container().import(reports).start();
// error: 'repo' needs 'db', which nothing registers
new Container().import(reports.fork().override('db', db)).start();

// Cycles end the walk, and are left to validate()
declare class Hen {
  constructor(deps: { egg: Egg; user: User });
  hen: true;
}
declare class Egg {
  constructor(deps: { hen: Hen });
  egg: true;
}
const farm = wiring.registerTransient('hen', Hen).registerTransient('egg', Egg);
is<Egg>()(awaited(farm.start()).createScope({ user }).resolve('egg'));
// error: 'user' is scoped: resolve 'egg' from a scope
farm.resolve('egg');
is<unknown>()(new Container().registerAlias('a', 'b').registerAlias('b', 'a').resolve('a'));

// Aliases
export const aliased = new Container().registerAlias('store', 'db', { tags: ['store'] }).registerValue('db', db);
is<Db>()(aliased.resolve('store'));
// error: 'store' needs 'dbb', which nothing registers
new Container().registerAlias('store', 'dbb').start();
// error: 'orders' is scoped: resolve 'sales' from a scope
app.registerAlias('sales', 'orders').resolve('sales');

// A literal widens before its consumer is known, which isn't held against it.
interface Settings {
  mode: 'dev' | 'prod';
  range: [number, number];
  tls?: { on: true; ciphers: ('a' | 'b')[] };
}
const served = new Container()
  .registerSingleton('server', (deps: { settings: Settings; level: 1 | 2 }) => deps)
  .registerValue('level', 1);
served.registerValue('settings', { mode: 'dev', range: [1, 2], extra: 1 }).start();
served.registerSingleton('settings', () => ({ mode: 'dev', range: [1, 2], tls: { on: true, ciphers: ['a'] } })).start();
// error: 'server' needs 'settings' to be of another type
served.registerValue('settings', { mode: 'dev' }).start();
// error: 'server' needs 'settings' to be of another type
served.registerValue('settings', { mode: 1, range: [1, 2] }).start();
// error: 'server' needs 'settings' to be of another type
served.registerValue('settings', { mode: 'test' as const, range: [1, 2] }).start();
// error: 'a' needs 'id' to be of another type
new Container()
  .registerValue('id', '1')
  .registerSingleton('a', (id: string & { brand: 'id' }) => id, ['id'])
  .start();
// error: 'repo' needs 'db' to be of another type
reports.registerValue('db', {}).start();
// error: 'a' needs 'callback' to be of another type
new Container()
  .registerValue('callback', {})
  .registerSingleton('a', (call: () => void) => call, ['callback'])
  .start();
