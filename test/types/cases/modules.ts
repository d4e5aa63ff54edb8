import { Container, type Module, type ServicesOf } from 'mortise-di';
import {
  app,
  Audit,
  awaited,
  config,
  connect,
  db,
  is,
  Mailer,
  OrderService,
  Repo,
  Report,
  user,
  wiring,
  type Config,
  type Db,
  type User,
} from './shop.js';

const reporting = new Container().registerSingleton('repo', Repo).registerSingleton('report', Report);
export const reports: Module<{ provides: { report: Report }; needs: { db: Db } }> = reporting;
is<Report>()(app.import(reports).resolve('report'));
// error: 'report' needs 'db', which nothing registers
new Container().import(reports).start();
// error: 'report' needs 'db' to be of another type
new Container().import(reports).registerValue('db', 1).start();
// error: 'db' is async
wiring.import(reports).resolve('report');
// error: '"repo"' is not assignable
app.import(reports).resolve('repo');
export const asContainer: Container = reports;
is<Report>()(reports.fork().registerValue('db', db).resolve('report'));

// What is left out is named.
// error: 'repo' needs 'db', which is not in needs
export const noNeed: Module<{ provides: { report: Report } }> = reporting;
// error: needs 'db' to be of another type.", { wanted: Db; found: Config; }
export const wrongNeed: Module<{ provides: { report: Report }; needs: { db: Config } }> = reporting;
// error: needs 'db' to be of another type
export const optionalNeed: Module<{ provides: { report: Report }; needs: { db?: Db } }> = reporting;
// error: 'mailer' is in provides, but is not registered
export const absent: Module<{ provides: { mailer: Mailer }; needs: { db: Db } }> = reporting;
// error: 'report' doesn't fit its type in provides
export const wrongType: Module<{ provides: { report: Mailer }; needs: { db: Db } }> = reporting;
// error: 'needs' is missing
export const narrowed: Module<{ provides: { report: Report } }> = reports;
export const widened: Module<{ provides: { report: object }; needs: { db: Db; config: Config } }> = reports;
// error: '"reprt"' is not assignable
export type Misspelt = Module<{ provides: { report: Report }; scoped: 'reprt' }>;

// Scoped and async keys
const ordering = new Container()
  .declareScoped<{ user: User }>('user')
  .registerSingleton('db', () => connect(''))
  .registerSingleton('mailer', Mailer, ['config'])
  .registerScoped('orders', OrderService)
  .registerTransient('audit', Audit);
type Base = { needs: { config: Config }; values: { user: User } };
type Provided = { db: Db; mailer: Mailer; orders: OrderService; audit: Audit };
export const orders: Module<Base & { provides: Provided; scoped: 'orders' | 'audit'; async: 'db' }> = ordering;
const shop = new Container().strict().import(orders).registerValue('config', config);
is<OrderService>()(awaited(shop.start()).createScope({ user }).resolve('orders'));
// error: 'db' is async
shop.resolve('db');
// error: 'orders' is scoped
shop.resolve('orders');
// error: 'orders' needs a scope that has 'user'
shop.createScope().resolve('orders');
// error: singleton 'a' needs 'orders', which is scoped
shop.registerSingleton('a', (orders) => orders, ['orders']).start();
// error: 'audit' needs a scope: list it in scoped
export const noScoped: Module<Base & { provides: Provided; scoped: 'orders'; async: 'db' }> = ordering;
// error: 'db' is async: list it in async
export const noAsync: Module<Base & { provides: { db: Db } }> = ordering;
// error: 'repo' is async: list it in async
export const behind: Module<Base & { provides: { repo: Repo } }> = ordering.registerSingleton('repo', Repo);
// error: 'tx' is async: list it in async
export const noTx: Module<Base & { provides: { tx: number }; scoped: 'tx' }> = ordering.registerScoped(
  'tx',
  async () => 1,
);
// error: 'user' is a scope value: list it in values
export const noValue: Module<{ provides: {}; needs: { config: Config } }> = ordering;
// error: the scope value 'user' has another type in values
export const wrongValue: Module<{ provides: {}; needs: { config: Config }; values: { user: string } }> = ordering;
// error: 'user' is in values, but is not declared
export const extraValue: Module<{ provides: {}; needs: { db: Db }; values: { user: User } }> = reporting;
// error: singleton 'a' needs 'user', which is scoped
export const captive: Module<Base & { provides: {} }> = ordering.registerSingleton('a', Audit);

// A scoped need may be meant for the scoped key alone.
export const mixed: Module<{ provides: { audit: Audit; repo: Repo }; needs: { user: User; db: Db }; scoped: 'audit' }> =
  new Container().registerScoped('audit', Audit).registerSingleton('repo', Repo);
wiring
  .import(mixed)
  .registerScoped('a', (audit) => audit, ['audit'])
  .start();

// A module that provides nothing keeps its needs.
export const workers: Module<{ provides: {}; needs: { db: Db } }> = reporting;
// error: needs 'db', which nothing registers
new Container().import(workers).start();

// Inline functions read the names that the chain declares, which are then needs.
const inline = new Container<{ db: Db }>().registerSingleton('rows', ({ db }) => db.query(''));
export const rows: Module<{ provides: { rows: string[] }; needs: { db: Db } }> = inline;
// error: the module needs 'db', which is not in needs
export const noRows: Module<{ provides: { rows: string[] } }> = inline;

// A module of modules
export const nested: Module<{ provides: { report: Report } }> = new Container().registerValue('db', db).import(reports);

// Without a Module type, the importer gets every key, and what each needs.
export const fetching = new Container()
  .registerSingleton('repo', async () => new Repo({ db }))
  .registerSingleton('report', Report);
export const both = wiring.import(fetching);
is<[Report, Repo]>()(awaited(both.start()).resolve(['report', 'repo']));
declare const names: keyof ServicesOf<typeof both>;
is<keyof ServicesOf<typeof wiring> | 'report' | 'repo'>()(names);
// error: 'repo' is async
both.resolve('report');
// error: 'repo' needs 'db', which nothing registers
new Container().import(reporting).start();
// error: singleton 'repo' needs 'db', which is scoped
new Container()
  .import(reporting)
  .registerScoped('db', () => db)
  .start();

// What a module imported comes with it, as do its scope values, aliases and declared names.
export const outer = new Container()
  .import(fetching)
  .declareScoped<{ user: User }>('user')
  .registerScoped('audit', Audit)
  .registerAlias('store', 'repo');
const top = awaited(new Container().import(outer).start());
is<[Report, User, Audit, Repo]>()(top.createScope({ user }).resolve(['report', 'user', 'audit', 'store']));
is<string[]>()(app.import(inline).resolve('rows'));
// A diamond
new Container().import(outer).import(fetching).import(outer).start();

// An override of an imported key has the module's types, and takes its needs and its waiting away.
is<Report>()(both.override('repo', { find: () => '' }).resolve('report'));
new Container()
  .strict()
  .import(reporting)
  .override('repo', { find: () => '' })
  .start();
// error: 'repo' is async
both.override('repo', {}).restore().resolve('report');
// error: 'fnd'
both.override('repo', { fnd: () => '' });

// A module that provides nothing adds no name to its importer.
export const withWorkers = new Container().registerValue('db', db).import(workers);
export const noNames: Record<keyof ServicesOf<typeof withWorkers>, true> = { db: true };
