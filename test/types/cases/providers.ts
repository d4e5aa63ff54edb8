import { ambient, Container, lazy, literal, optional, tagged } from 'mortise-di';
import {
  app,
  awaited,
  config,
  connect,
  db,
  Invoice,
  is,
  Mailer,
  Repo,
  Report,
  wiring,
  type Config,
  type Db,
  type User,
} from './shop.js';

// Inject lists
wiring.registerSingleton('a', Mailer, { inject: ['config'], checkNames: false, dispose: (mailer) => mailer.send('') });
is<string>()(
  wiring.registerTransient('a', (config, n) => config.dbUrl + n.toFixed(), ['config', literal(1)]).resolve('a'),
);
is<string>()(
  wiring
    .registerTransient('a', (config) => config.dbUrl, { inject: ['config'], dispose: (url) => url.length })
    .resolve('a'),
);
wiring.registerSingleton('a', (options: { port: number; hosts: string[] }, mode: 'dev' | 'prod') => [options, mode], [
  literal({ port: 1, hosts: ['a'] }),
  literal('dev'),
]);
wiring.registerSingleton('a', () => 1, ['mailer']);
wiring.registerSingleton('a', (config: Config, retries = 3) => [config, retries], ['config']);
wiring.registerSingleton('a', (...all: Config[]) => all, ['config', 'config']).start();
declare const computed: string[];
wiring.registerSingleton('a', Invoice, computed).start();
declare const frozen: readonly string[];
wiring.registerSingleton('a', Invoice, frozen).registerSingleton(Invoice, { inject: frozen }).start();
// error: 'a' takes 2 arguments, but its list has 1
wiring.registerSingleton('a', Invoice, [literal('1')]);
// error: 'a' takes 1 argument, but its list has 2
wiring.registerScoped('a', Mailer, { inject: ['config', 'db'] });
// error: 'a' takes several arguments, so it needs an inject list
wiring.registerTransient('a', Invoice);
// error: 'a' needs 'dbUrl', which nothing registers. If it takes 'config' itself, give it an inject list
wiring.registerSingleton('a', Mailer).start();
// error: 'a' takes no deps object, so it needs an inject list
wiring.registerSingleton('a', connect);
// error: 'a' needs 'db' to be of another type
wiring.registerSingleton('a', Mailer, ['db']).start();
// error: 'a' needs a value to be of another type
wiring.registerSingleton('a', Invoice, [literal(1), 'mailer']);
// error: 'a' needs 'confg', which nothing registers
wiring.registerSingleton('a', Mailer, ['confg']).start();

// Arrays and objects as dependencies
is<Repo>()(app.registerSingleton('a', Repo, [{ db: 'db' }]).resolve('a'));
is<string>()(
  app
    .registerSingleton('a', ([config], { n }) => config.dbUrl + n.toFixed(), [['config'], { n: literal(1) }])
    .resolve('a'),
);
wiring.registerSingleton('a', (stores: Db[]) => stores, [['db', 'db']]).start();
// error: 'a' needs 'config' to be of another type
wiring.registerSingleton('a', (stores: Db[]) => stores, [['db', 'config']]).start();
// error: 'a' needs 'config' to be of another type
wiring.registerSingleton('a', Repo, [{ db: 'config' }]).start();
// error: 'a' needs a value to be of another type
wiring.registerSingleton('a', Repo, [{ store: 'db' }]);

// Inject maps
is<string>()(wiring.registerTransient('a', ({ c }) => c.dbUrl, { inject: { c: 'config' } }).resolve('a'));
is<string>()(wiring.registerTransient('a', ({ db }) => db.dbUrl, { inject: { db: 'config' } }).resolve('a'));
wiring.registerTransient('a', ({ n = 1 }) => n, { inject: { n: 'none' } }).resolve('a');
const replica = new Container().registerSingleton('repo', Repo, { inject: { db: 'replica' } });
replica.registerValue('replica', db).resolve('repo');
// error: 'repo' needs 'replica', which nothing registers
replica.registerValue('db', db).resolve('repo');

// Helpers
export declare class Hub {
  constructor(db: Db | undefined, mailer: () => Mailer, all: Report[], user: () => User | undefined);
  hub: true;
}
export const helped = wiring.registerSingleton('hub', Hub, [
  optional('none'),
  lazy('mailer'),
  tagged<Report>('r'),
  ambient(optional('user')),
]);
is<Hub>()(helped.resolve('hub'));
wiring.registerSingleton('a', (all: Report[]) => all, [tagged('r')]);
// error: 'a' needs 'config' to be of another type
wiring.registerSingleton('a', Mailer, [optional('config')]);
// error: 'a' needs 'config' to be of another type
wiring.registerSingleton('a', Mailer, [lazy('config')]);
// error: 'a' needs 'db' to be of another type
wiring.registerSingleton('a', (get: () => Config) => get, [lazy('db')]).start();
// error: 'a' needs a value to be of another type
wiring.registerSingleton('a', (all: Report[]) => all, [tagged<Db>('r')]);

// Overloaded, generic and function-style constructors
is<Date>()(wiring.registerTransient('now', Date).resolve('now'));
is<Date>()(wiring.registerTransient('now', Date, []).resolve('now'));
is<Date>()(wiring.registerTransient('then', Date, [literal(2020), literal(1)]).resolve('then'));
is<Date>()(awaited(wiring.registerSingleton(Date).start()).resolve(Date));
is<Map<string, Db>>()(wiring.registerSingleton('pool', Map<string, Db>).resolve('pool'));
declare class Cache<T> {
  constructor(deps: { config: Config; seed?: T });
  get(): T;
  set: (value: T) => void;
}
declare class Users {
  constructor(deps: { cache: Cache<User>; ids: Set<string>; byId: Map<string, User> });
}
const users = wiring.registerSingleton('users', Users).registerSingleton('ids', Set).registerSingleton('byId', Map);
users.registerSingleton('cache', Cache).start();
is<Cache<User>>()(users.registerSingleton('cache', Cache<User>).resolve('cache'));
// error: 'users' needs 'cache' to be of another type
users.registerSingleton('cache', Cache<Db>).start();
declare class Client {
  constructor(config: Config);
  constructor(host: string, port: number);
  client: true;
}
wiring
  .registerSingleton('a', Client, ['config'])
  .registerSingleton('b', Client, [literal('h'), literal(1)])
  .start();
// error: 'a' needs 'db' to be of another type
wiring.registerSingleton('a', Client, ['db']).start();
// error: but its list has 3
wiring.registerSingleton('a', Client, ['db', 'db', 'db']);
declare class Counted {
  private static count: number;
  constructor(deps: { db: Db });
}
// error: 'a' needs 'db' to be of another type
new Container().registerSingleton('a', Counted).registerValue('db', 1).start();
declare function open(config: Config): Db;
declare function open(host: string, port: number): Db;
is<Db>()(wiring.registerSingleton('a', open, ['config']).resolve('a'));
declare function Legacy(this: { legacy: true }, deps: { config: Config }): void;
is<{ legacy: true }>()(wiring.registerSingleton('a', Legacy).resolve('a'));
declare const mock: { new (...args: any[]): any; (...args: any[]): any; calls: unknown[] };
wiring.registerSingleton('a', mock).registerSingleton('b', mock, ['config']).resolve(['a', 'b']);
declare const untyped: any, flag: boolean;
is<any>()(wiring.registerSingleton('a', untyped, ['config']).resolve('a'));
is<Repo | Counted>()(app.registerSingleton('a', flag ? Repo : Counted).resolve('a'));
// error: 'Db' is not assignable
wiring.registerSingleton('a', db);

// Options
declare function close(db: Db): Promise<void>;
wiring.registerSingleton('a', ({ config }) => connect(config.dbUrl), { init: close, stop: close, dispose: close });
wiring.registerScoped('a', ({ db }) => db, {
  dispose: (db, { failed, error }) => [is<Db>()(db), is<boolean>()(failed), is<unknown>()(error)],
});
wiring.registerSingleton('a', () => connect(''), {
  init: (db, { config }) => db.query(config.dbUrl),
  stop: (db) => is<Db>()(db),
});
// error: 'dispos'
wiring.registerSingleton('a', Repo, { dispos: false });
// error: 'stop'
wiring.registerScoped('a', Repo, { stop: () => {} });
// error: 'init'
wiring.registerValue('a', 1, { init: () => {} });
// error: 'Repo'
wiring.registerSingleton('a', Repo, { dispose: close });
// error: the init of 'a' takes a service of another type
wiring.registerSingleton('a', Repo, { init: close });

// Schemas
declare const schema: {
  '~standard': {
    version: 1;
    vendor: string;
    validate(value: unknown): unknown;
    types?: { input: unknown; output: Config };
  };
};
is<Config>()(
  new Container().registerValue('config', {}, { schema, dispose: (config) => config.dbUrl }).resolve('config'),
);
is<Config>()(
  new Container()
    .registerSingleton('config', () => 'raw', { schema, init: (config) => config.dbUrl })
    .resolve('config'),
);
is<number>()(
  new Container()
    .registerValue('port', '80', {
      schema: { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value: Number(value) }) } },
    })
    .resolve('port'),
);
// error: 'port' is given a service that doesn't fit its type
new Container<{ port: number }>().registerValue('port', '80', { schema });

// What the helpers return can be exported
export const list = [literal(1), tagged<Db>('db'), optional('a'), lazy(Repo), ambient(optional('b'))] as const;
