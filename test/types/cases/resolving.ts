import { Container, lazy, literal, optional, tagged, toMermaid, type Dependency, type Key } from 'mortise-di';
import { app, Audit, db, Invoice, is, Mailer, Repo, Report, user, wiring, type Config, type Db } from './shop.js';

is<Db>()(app.resolve('db'));
is<Promise<Db>>()(wiring.resolveAsync('db'));
is<Mailer>()(wiring.resolve('mailer'));
is<Invoice>()(app.resolve('invoiceFactory').create('1'));
// error: '"dbb"' is not assignable
app.resolve('dbb');
// error: '"dbb"' is not assignable
app.resolveAsync('dbb');
// error: 'number' is not assignable
app.resolve('invoiceFactory').create(1);
// error: 'confg'
wiring.registerSingleton('x', ({ confg }) => confg);

// Arrays, objects and helpers
is<[Db, Config]>()(app.resolve(['db', 'config']));
is<{ store: Db; settings: Config }>()(app.resolve({ store: 'db', settings: 'config' }));
is<[{ all: [Db, 1] }, () => Mailer]>()(app.resolve([{ all: ['db', literal(1)] }, lazy('mailer')]));
is<[]>()(app.resolve([]));
is<Db | undefined>()(app.resolve(optional('db')));
is<unknown>()(app.resolve(optional('none')));
is<Report[]>()(app.resolve(tagged<Report>('report')));
// error: 'dbb' is not registered
app.resolve(['db', 'dbb']);
// error: 'dbb' is not registered
app.resolve({ store: { main: 'dbb' } });
// error: 'dbb' is not registered
app.resolve(lazy('dbb'));
// error: 'orders' is scoped
app.resolve({ service: 'orders' });

// Keys that only the running program knows
declare const name: string, names: string[], anything: any, dependency: Dependency;
is<unknown>()(app.resolve(name));
is<unknown[]>()(app.resolve(names));
is<unknown>()(app.resolve(dependency));
is<unknown>()(app.resolve(anything));
for (const key of app.keys()) app.resolve(key);
for (const key of ['db', 'config'] as const) is<Db | Config>()(app.resolve(key));
is<unknown>()(wiring.registerValue(name, 1).resolve('whatever'));
is<unknown>()(wiring.registerValue(`plugin:${name}` as const, 1).resolve('plugin:a'));

// Any string is a name
const odd = new Container()
  .registerValue('constructor', 1)
  .registerValue('toString', 'a')
  .registerValue('__proto__', true);
is<[number, string, boolean]>()(odd.resolve(['constructor', 'toString', '__proto__']));
// error: '"valueOf"' is not assignable
odd.resolve('valueOf');

// The deps object
is<Mailer>()(app.export().mailer);
new Repo(app.export());
// error: 'dbb'
void app.export().dbb;
// error: read-only
app.export().db = db;

// The built-in container
is<Db>()(app.resolve('container').resolve('db'));
is<Db>()(app.resolve(Container).resolve('db'));
is<unknown>()(app.resolve('container').resolve('later'));
is<string[]>()(app.registerTransient('rows', ({ container }) => container.resolve('db').query('')).resolve('rows'));
app.registerTransient('a', (container: Container) => container.size, [Container]).resolve('a');
app.registerTransient('a', (deps: { container: Container<{ later: 1 }> }) => deps.container.size).resolve('a');

// invoke
is<Repo>()(app.invoke(Repo));
is<Mailer>()(app.invoke(Mailer, ['config']));
is<string[]>()(app.invoke(({ db }) => db.query('')));
is<Promise<string>>()(app.invoke(async (config) => config.dbUrl, ['config']));
is<string>()(app.invoke(({ settings }) => settings.dbUrl, { settings: 'config' }));
is<Audit>()(app.createScope({ user }).invoke(Audit));
// error: the provider needs 'repo', which nothing registers
app.invoke(Report);
// error: the provider needs 'db' to be of another type
app.invoke(Mailer, ['db']);
// error: the provider takes 2 arguments, but its list has 1
app.invoke(Invoice, [literal('1')]);
// error: 'user' is scoped
app.invoke(Audit);
// error: 'db' is async
wiring.invoke(Repo);

// The rest
is<boolean>()(app.has('anything'));
is<Key[]>()(app.keys());
is<number>()(app.size);
is<Promise<void>>()(app.dispose({ error: new Error('failed') }));
is<Promise<void>>()(app[Symbol.asyncDispose]());
is<string>()(toMermaid(app.graph()));
is<string[]>()(app.validate().map(({ message }) => message));
