import { type Definition } from 'mortise-di';
import { app, Audit, awaited, Invoice, is, Mailer, Repo, Report, user, wiring, type Db } from './shop.js';

// One definition
is<Repo>()(app.register({ key: 'repo', provider: Repo }).resolve('repo'));
is<Mailer>()(
  app.register({ provider: Mailer, inject: ['config'], dispose: (mailer) => mailer.send('') }).resolve(Mailer),
);
is<string>()(
  app.register({ key: 'url', provider: ({ config }) => config.dbUrl, dispose: (url) => url.length }).resolve('url'),
);
is<string>()(app.register({ key: 'url', provider: (config) => config.dbUrl, inject: ['config'] }).resolve('url'));
app.register({ key: 'id', provider: ({ user }) => user.id, lifetime: 'scoped' });
// error: 'audit' is scoped
app.register({ key: 'audit', provider: Audit, lifetime: 'scoped' }).resolve('audit');
// error: singleton 'audit' needs 'user', which is scoped
wiring.register({ key: 'audit', provider: Audit }).start();
// error: 'a' takes 2 arguments, but its list has 1
wiring.register({ key: 'a', provider: Invoice, inject: ['config'] });
// error: the lifetime of 'a' is unknown
wiring.register({ key: 'a', provider: Repo, lifetime: 'request' });
// error: 'dispos'
wiring.register({ key: 'a', provider: Repo, dispos: false });

// A list
export const listed = app.register([
  { key: 'report', provider: Report, lifetime: 'transient', tags: ['report'] },
  { key: 'repo', provider: Repo, dispose: (repo) => repo.find() },
  { key: 'audit', provider: Audit, lifetime: 'scoped' },
  { key: 'url', provider: ({ config }) => config.dbUrl },
  { provider: Mailer, inject: ['config'] },
]);
is<Report>()(listed.resolve('report'));
is<string>()(listed.resolve('url'));
listed.start();
app.register([]);
// error: 'audit' is scoped
listed.resolve('audit');
// error: '"reprt"' is not assignable
listed.resolve('reprt');
// error: 'report' needs 'repo', which nothing registers
wiring.register([{ key: 'report', provider: Report }]).start();
// error: 'b' takes 2 arguments, but its list has 1
wiring.register([
  { key: 'a', provider: Repo },
  { key: 'b', provider: Invoice, inject: ['config'] },
]);
// error: 'dispos'
wiring.register([{ key: 'a', provider: Repo, dispos: false }]);

// Lists whose keys the compiler can't see
const definitions: Definition[] = [
  { provider: Repo, dispose: (repo: Repo) => repo.find() },
  { key: 'a', provider: ({ b }) => b, lifetime: 'scoped' },
];
is<unknown>()(app.register(definitions).resolve('a'));
is<Db>()(app.register(definitions).resolve('db'));
app.register(definitions[0]).start();
const widened = [
  { key: 'audit', provider: Audit, lifetime: 'scoped' },
  { key: 'mail', provider: Mailer, inject: ['config'] },
];
awaited(wiring.register(widened).start()).createScope({ user }).resolve('audit');
const kept = [
  { key: 'repo', provider: Repo },
  { key: 'report', provider: Report },
] as const;
is<Report>()(app.register(kept).resolve('report'));
