import { Container, lazy, type Definition, type ScopeOf } from 'mortise-di';
import { awaited, config, db, is, Mailer, Repo, user, wiring, type Db, type User } from './shop.js';

export const strict = wiring
  .strict()
  .registerScoped('tx', async ({ db }) => db)
  .registerScoped('repo', Repo, { inject: { db: 'tx' } });
const app = awaited(strict.fork().start());

// An async scoped service
declare const scope: ScopeOf<typeof strict>;
is<Promise<Repo>>()(scope.resolveAsync('repo'));
is<() => Repo>()(scope.resolve(lazy('repo')));
scope.resolve('orders');
app.fork().override('tx', db).createScope().resolve('repo');
// error: 'tx' is async and scoped: use resolveAsync for 'repo'
scope.resolve('repo');
// error: 'tx' is async and scoped: use resolveAsync for 'tx'
app.withScope((scope) => scope.createScope().resolve('tx'));
// The importer's setting covers everything.
awaited(new Container().import(strict).start()).createScope().resolve('tx');

// Overrides
strict.override('mailer', { send() {} }).override(Mailer, {});
// error: 'mailr' is not registered, so it can't be overridden
strict.fork().override('mailr', {});
// error: 'mailr' is not registered
scope.override('mailr', {});

// A name that is registered again
declare const maybe: boolean, name: string, definitions: Definition[];
strict
  .registerValue('db', db, { replace: true })
  .registerSingleton('db', () => db, { replace: maybe })
  .registerFactory('db', () => db, { replace: true })
  .registerAlias('db', 'config', { replace: true })
  .register({ key: 'db', provider: () => db, replace: true })
  .register([{ key: 'db', provider: () => db, replace: true }])
  .remove('db')
  .registerValue('db', db)
  .registerValue(name, 1)
  .registerValue(name, 2)
  .register(definitions);
scope.registerValue('config', config).registerValue('user', user).registerScoped('repo', Repo);
new Container<{ db: Db }>().strict().registerValue('db', db);
// error: 'db' is already registered: pass { replace: true }
strict.registerValue('db', db);
// error: 'db' is already registered
strict.registerInstance('db', db);
// error: 'db' is already registered
strict.registerSingleton('db', ({ config }) => config);
// error: 'db' is already registered
strict.registerScoped('db', Repo, { replace: false });
// error: 'db' is already registered
strict.registerTransient('db', Mailer, ['config']);
// error: 'db' is already registered
strict.registerFactory('db', () => db);
// error: 'db' is already registered
strict.registerAlias('db', 'config');
// error: 'db' is already registered
strict.register({ key: 'db', provider: Repo });
// error: 'db' is already registered
strict.register([{ key: 'db', provider: Repo }]);
// error: 'a' is in the list twice
strict.register([
  { key: 'a', provider: Repo },
  { key: 'a', provider: Repo },
]);
// error: 'user' is already registered
strict.declareScoped<{ user: User }>('user');

// declareScoped
type Request = { id: string; locale: string };
strict.declareScoped<Request>('locale', 'id').declareScoped('a', 'b').createScope({ id: '', locale: '', a: 1 });
wiring.declareScoped<Request>('id');
// error: ListEveryKey<"id" | "locale", 2>
strict.declareScoped<Request>('id');

// A container of any state isn't taken for a strict one.
declare const loose: Container<any, any, any>;
loose.declareScoped<Request>('id').registerSingleton('a', (now: () => number = Date.now) => now);

// A default that the deps object would take the place of
const stopwatch = (now = Date.now) => now();
declare class Timer {
  constructor(now?: () => number);
}
wiring.registerSingleton('a', stopwatch);
strict.registerSingleton('a', stopwatch, []).registerSingleton(Timer, []);
strict
  .registerSingleton('a', (deps: { db?: Db } = {}) => deps)
  .registerSingleton('b', (retries: number = 3) => retries);
strict
  .registerSingleton('a', Date)
  .registerSingleton('b', Map)
  .registerSingleton('c', () => 1);
// error: 'a' would get the deps object in place of its default function
strict.registerSingleton('a', stopwatch);
// error: a class would get the deps object
strict.registerScoped(Timer);
