import { Container, type Factory } from 'mortise-di';
import {
  awaited,
  config,
  connect,
  Invoice,
  is,
  Mailer,
  Repo,
  user,
  wiring,
  type Config,
  type Db,
  type User,
} from './shop.js';

// Names declared up front
export interface Services {
  config: Config;
  db: Db;
  repo: Repo;
  user: User;
  mode: 'dev' | 'prod';
  log: { level: 'info' | 'warn' };
  invoiceFactory: Factory<[id: string], Invoice>;
}
export const declared = new Container<Services>();
declared.registerSingleton('db', ({ config }) => connect(config.dbUrl));
declared.registerValue('mode', 'dev');
declared.registerSingleton('mode', () => 'dev');
declared.registerSingleton('log', async ({ mode }) => ({ level: mode === 'dev' ? 'info' : 'warn' }));
declared.registerSingleton(Repo);
declared.registerFactory(Invoice);
declared.registerFactory('invoiceFactory', ({ config }, id) => new Invoice(id, new Mailer(config)));
declared.registerInstance(new Mailer(config));
declared.declareScoped('user');
declared.decorate('db', (db) => db);
is<Repo>()(awaited(declared.start()).resolve('repo'));
is<User>()(declared.createScope({ user }).resolve('user'));
is<Db>()(declared.export().db);
is<number>()(declared.registerValue('n', 1).resolve('n'));
// error: 'Config'
declared.registerValue('config', 1);
// error: 'db' is given a service that doesn't fit its type
declared.registerSingleton('db', () => 1);
// error: 'db' is given a service that doesn't fit its type
declared.decorate('db', () => 1);
// error: 'a' needs 'db' to be of another type
declared.registerSingleton('a', Mailer, ['db']);
// error: 'invoiceFactory' is given a service that doesn't fit its type
declared.registerFactory('invoiceFactory', (_, id: number) => id);
// error: 'repo' needs 'db' to be of another type
declared.registerAlias('repo', 'db');
// error: '"dbb"' is not assignable
declared.resolve('dbb');
// error: 'number' is not assignable to type 'User'
declared.createScope({ user: 1 });

// A parameter typed as the map of all services doesn't need them all.
new Container<Services>()
  .declareScoped('user')
  .registerSingleton('repo', ({ db }: Services) => new Repo({ db }))
  .start();
declare class Janitor {
  constructor(services: Services);
}
new Container<Services>().declareScoped('user').registerSingleton(Janitor).start();

// A container whose type knows no names
const plain = new Container();
plain.registerValue('a', 1);
plain.registerSingleton('b', ({ a }) => is<unknown>()(a));
plain.registerSingleton('c', Mailer, ['config']);
plain
  .decorate('a', (a: number) => a + 1)
  .rewire('c', { config: 'other' })
  .remove('b')
  .release('a');
is<unknown>()(plain.resolve('anything'));
is<unknown>()(plain.export().anything);
is<unknown>()(plain.createScope({ user }).registerValue('n', 1).resolve('anything'));
is<unknown>()(plain.fork().registerValue('n', 1).resolve('anything'));
is<unknown>()(plain.override('a', 2).resolve('anything'));
is<unknown>()(wiring.import(plain).resolve('anything'));
is<Repo>()(plain.registerSingleton(Repo).resolve(Repo));

// A plain `Container` may hold anything, however much is chained on to it.
const annotated: Container = new Container().registerValue('a', 1);
annotated.registerValue('b', 2);
is<unknown>()(annotated.resolve('b'));
export function addMail(container: Container) {
  return container
    .registerValue('from', 'shop')
    .registerSingleton('sender', ({ from, config }) => [from.length, config])
    .registerScoped('repo', Repo);
}
is<string>()(addMail(annotated).resolve('from'));
is<unknown>()(addMail(annotated).resolve('config'));
is<Repo>()(awaited(addMail(wiring).start()).resolve('repo'));
// error: 'repo' needs 'db' to be of another type
addMail(annotated).registerValue('db', 1).start();

declare const found: unknown;
if (found instanceof Container) found.registerValue('a', 1).createScope().resolve('b');
const inferred: Container<Services> = new Container();
is<Db>()(inferred.resolve('db'));
