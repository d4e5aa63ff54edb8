import { Container, literal } from 'mortise-di';
import { app, Audit, connect, db, Invoice, Repo, wiring, type Db, type User } from './shop.js';

// The limits that docs/types.md lists. If one of these changes, that page must too.

// Wrong at run time, yet these compile.
wiring.registerSingleton('rows', ({ db }) => db.query('')).resolve('rows');
app.registerTransient('id', ({ user }) => user.id).resolve('id');
const declared = new Container<{ db: Db }>();
declared.registerSingleton('audit', Audit);
declared.start();
wiring.resolve(Repo);
wiring.override('dbb', db);
app
  .registerScoped('tx', async () => 1)
  .createScope()
  .resolve('tx');

// Right at run time, yet these don't compile.
const started = new Container().registerSingleton('db', () => connect(''));
started.start();
// error: 'db' is async
started.resolve('db');
const mixed = new Container().registerValue('a', 1);
mixed.registerValue('b', 2);
// error: '"b"' is not assignable
mixed.resolve('b');
// error: '"repo"' is not assignable
app.registerSingleton(Repo).resolve('repo');
// error: singleton 'a' needs 'user', which is scoped
wiring.registerSingleton('a', ({ db }: { db: Db; user: User }) => db).start();
// error: 'retries'
wiring.registerSingleton('a', ({ retries = 3 }) => retries);
// error: 'a' takes 2 arguments, but its list has 1
wiring.registerSingleton('a', Invoice, [literal('1')]).rewire('a', (list) => [...list, 'mailer']);
// error: 'times' is of type 'unknown'
wiring.registerFactory('a', (_, times = 1) => times * 2);
// error: 'later'
wiring.registerSingleton('a', ({ later }) => later).registerValue('later', 1);

// Wrong at run time, as the literal isn't one that is wanted, yet it compiles.
new Container()
  .registerValue('mode', 'test')
  .registerSingleton('a', (mode: 'dev' | 'prod') => mode, ['mode'])
  .start();
