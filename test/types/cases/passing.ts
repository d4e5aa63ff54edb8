import { Container, type Inline, type Resolver, type ScopeOf, type ServicesOf, type Token } from 'mortise-di';
import {
  app,
  config,
  db,
  fakeDb,
  is,
  Mailer,
  OrderService,
  Repo,
  reports,
  user,
  wiring,
  type Config,
  type Db,
  type User,
} from './shop.js';

// A container may be passed wherever it can hand out what the parameter's type promises.
declare function takesPlain(container: Container): void;
declare function takesDeclared(container: Container<{ db: Db }>): void;
declare function takesApp(container: typeof app): void;
declare function takesAny(resolver: Resolver): void;
declare function takesDb(resolver: Resolver<{ db: Db }>): void;
declare function takesOrders(resolver: Resolver<{ orders: OrderService }>): void;
declare function handle(scope: ScopeOf<typeof wiring>): void;
const declared = new Container<{ db: Db; config: Config }>();

[wiring, app, declared, new Container(), app.createScope({ user })].forEach(takesPlain);
takesPlain(
  new Container()
    .registerValue('n', 1)
    .registerSingleton('m', ({ n }) => n + 1)
    .registerScoped('repo', Repo),
);
takesDeclared(app);
takesDeclared(declared);
takesApp(app.registerValue('n', 1));
takesApp(wiring.fork().override('db', fakeDb));
takesApp(wiring.fork().registerValue('db', db, { replace: true }));
takesApp(app.decorate('db', (db) => ({ ...db, logged: true })));
takesAny(app);
takesAny(new Container());
takesDb(app);
takesDb(declared);
takesOrders(app.createScope({ user }));
handle(app.createScope({ user }));
handle(app.createScope().registerValue('user', user).registerValue('config', config));
app.withScope({ user }, handle);
// error: 'db'
takesDeclared(reports);
// error: 'db'
takesApp(wiring);
// error: 'db'
takesDb(reports);
// error: 'db'
takesDb(wiring);
// error: 'orders'
takesOrders(app);
// error: 'user'
handle(app.createScope());

declare const scope: ScopeOf<typeof wiring>, services: ServicesOf<typeof wiring>, resolver: Resolver<{ db: Db }>;
is<OrderService>()(scope.resolve('orders'));
is<OrderService>()(services.orders);
is<'config' | 'db' | 'mailer' | 'user' | 'orders' | 'invoiceFactory'>()(
  Object.keys(services)[0] as keyof typeof services,
);
is<Db>()(resolver.resolve('db'));
is<Promise<Db>>()(resolver.resolveAsync('db'));
is<[Db, Repo]>()(resolver.resolve(['db', Repo]));
// error: '"dbb"' is not assignable
resolver.resolve('dbb');

// A deps type that many providers share
interface Shared {
  db: Db;
  config: Config;
  user: User;
}
interface Unchecked extends Inline, Shared {}
// error: singleton 'a' needs 'user', which is scoped
wiring.registerSingleton('a', ({ db }: Shared) => db).start();
wiring.registerSingleton('a', ({ db }: Pick<Shared, 'db'>) => db).start();
wiring.registerSingleton('a', ({ db }: Unchecked) => db).start();

// A function that adds to any container keeps its keys only if it takes the three type arguments apart.
function addMail<D, G, S>(container: Container<D, G, S>) {
  return container.registerSingleton('backup', Mailer, ['config']).declareScoped<{ locale: string }>('locale');
}
is<[Db, Mailer]>()(addMail(app).resolve(['db', 'backup']));
// error: 'backup' needs 'config', which nothing registers
addMail(reports).resolve('backup');
// error: 'number' is not assignable
void (<D, G, S>(container: Container<D, G, S>) => container.registerValue('n', 1));
function addLosing<C extends Container>(container: C) {
  return container.registerSingleton('backup', Mailer, ['config']);
}
is<unknown>()(addLosing(app).resolve('db'));
export function addModule<D, G, S>(container: Container<D, G, S>) {
  return container.import(reports);
}
is<[Db, Repo]>()(addModule(app).resolve(['db', 'repo']));

// Generic code
export function get<Services, K extends keyof Services>(resolver: Resolver<Services>, key: K): Services[K] {
  return resolver.resolve(key);
}
export function holding<T>(value: T): T {
  return new Container().registerValue('value', value).resolve('value');
}
export function read<K extends 'db' | 'config'>(key: K): unknown[] {
  return [declared.resolve(key), app.resolve(key)];
}
export function build<T>(container: Container, target: new () => T): T {
  container.registerScoped(target, []).registerTransient(target, () => new target());
  return container.registerSingleton(target).resolve(target);
}
export function lookUp<T>(container: Container, key: Token<T>, value: T): T {
  return container.registerValue(key, value).resolve(key);
}
