import { Container, literal } from 'mortise-di';
import { app, config, connect, db, fakeDb, is, Mailer, Repo, Report, reports, wiring, type Db } from './shop.js';

// override
export const mocked = wiring.fork().override('db', fakeDb);
is<Db>()(mocked.resolve('db'));
is<Db>()(mocked.export().db);
mocked.override('mailer', { send() {}, sent: [] });
reports
  .fork()
  .override('repo', { find: () => '' })
  .resolve('report');
reports
  .fork()
  .override('repo', { find: () => '' })
  .start();
// error: Type 'number' is not assignable to type '(sql: string) => string[]'
wiring.fork().override('db', { query: 1 });
// error: 'qurey'
wiring.fork().override('db', { qurey: () => [] });
// error: 'db' is async
wiring.fork().override('config', { dbUrl: '' }).resolve('db');

// To any depth
declare const client: { user: { find(id: string): string; count(): number }; options: { ids: number[]; url: URLish } };
interface URLish {
  parent?: URLish;
  host: string;
}
const nested = new Container().registerValue('client', client);
nested.override('client', { user: { find: (id) => id.trim() }, options: { url: { parent: {} } } });
// error: Type 'number' is not assignable to type '(id: string) => string'
nested.override('client', { user: { find: 1 } });
// error: 'fnd'
nested.override('client', { user: { fnd: () => '' } });

// override before the key is registered
export const early = new Container().registerValue('n', 1).override('db', fakeDb);
is<Db>()(early.registerSingleton('db', () => connect('')).resolve('db'));
is<typeof fakeDb>()(early.resolve('db'));
is<Report>()(early.import(reports).resolve('report'));
new Container().override('db', fakeDb).import(wiring).start();
// error: the override of 'db' is of the wrong type
new Container().override('db', 'postgres://').import(wiring).start();
// error: 'repo' needs 'db' to be of another type
reports.fork().override('db', 'postgres://').resolve('repo');

// restore
is<Db>()(mocked.restore('config').resolve('db'));
// error: 'db' is async
mocked.restore('db').resolve('db');
// error: 'db' is async
mocked.restore().resolve('db');
// error: '"db"' is not assignable
early.restore().resolve('db');

// replace, release, remove and clear
is<string>()(reports.registerSingleton('repo', () => 'text', { replace: true }).resolve('repo'));
is<Db>()(wiring.registerValue('db', db, { replace: true }).resolve('db'));
// error: 'report' needs 'repo' to be of another type
reports.registerValue('repo', 'text', { replace: true }).resolve('report');
mocked.registerSingleton('db', () => connect(''), { replace: true }).resolve('db');
is<Promise<void>>()(app.release());
is<Promise<void>>()(app.release('db'));
// error: '"dbb"' is not assignable
app.release('dbb');
reports.remove('repo').remove('report').start();
// error: 'report' needs 'repo', which nothing registers
reports.remove('repo').start();
// error: '"repo"' is not assignable
reports.remove('repo').resolve('repo');
// error: '"dbb"' is not assignable
wiring.remove('dbb');
app.createScope().registerValue('config', config).remove('config').resolve('config');
is<string>()(reports.clear().registerValue('n', '').resolve('n'));
// error: '"repo"' is not assignable
reports.clear().registerValue('n', 1).resolve('repo');

// decorate
export const decorated = app.decorate('db', (db, { config }) => ({ ...db, url: config.dbUrl }));
is<string>()(decorated.resolve('db').url);
is<string>()(decorated.decorate('db', (db) => db).resolve('db').url);
is<string>()(reports.decorate('n', (n) => n.toFixed()).resolve('n'));
is<number>()(
  reports
    .decorate('n', (n, { step }: { step: number }) => n + step)
    .registerValue('step', 1)
    .resolve('n'),
);
app.decorate('orders', (orders, { user }) => (user.id ? orders : orders));
// error: 'n' needs 'step', which nothing registers
reports.decorate('n', (n, { step }: { step: number }) => n + step).resolve('n');
// error: 'orders' needs 'db' to be of another type
wiring.decorate('db', () => 1).start();
// error: the decorator of 'db' takes a service of another type
wiring.decorate('db', (mailer: Mailer) => mailer);
// error: '"dbb"' is not assignable
wiring.decorate('dbb', (db) => db);
// error: 'user'
wiring.decorate('db', (db, { user }) => [db, user]);

// rewire
is<Repo>()(reports.registerValue('replica', db).rewire('repo', { db: 'replica' }).resolve('repo'));
is<Repo>()(reports.rewire('repo', { db: literal(db) }).resolve('repo'));
reports.registerValue('b', db).rewire('repo', { db: 'a' }).rewire('repo', { db: 'b' }).start();
wiring.rewire('mailer', (list) => [...list, literal(1)]).start();
wiring
  .registerSingleton('a', Mailer, ['none'])
  .rewire('a', () => ['config'])
  .start();
// error: 'repo' needs 'replica', which nothing registers
reports.rewire('repo', { db: 'replica' }).start();
// error: 'mailer' needs 'db' to be of another type
wiring.rewire('mailer', { config: 'db' }).start();
// error: 'repo' needs a value to be of another type
reports.rewire('repo', { db: literal(1) });
// error: '"mailr"' is not assignable
wiring.rewire('mailr', { config: 'db' });

// intercept
is<typeof app>()(app.intercept((build, next) => (build.lifetime === 'singleton' ? next() : next())));

// A test helper may be generic in the key that it overrides.
export const overriding = <K extends string>(key: K, fake: never) => new Container().override(key, fake);
