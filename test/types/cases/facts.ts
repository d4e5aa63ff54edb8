import { Container, literal } from 'mortise-di';
import { app, Audit, Invoice, Mailer, Repo, reports, wiring, type Db } from './shop.js';

// A wrong type is shown beside the one that was wanted.
// error: ["'repo' needs 'db' to be of another type.", { wanted: Db; found: number; }]
reports.registerValue('db', 1).start();
// error: ["'repo' needs 'db' to be of another type.", { wanted: Db; found: number; }]
reports.registerValue('db', 1).resolve('report');
// error: ["'a' needs a value to be of another type.", { wanted: string; found: 1; }]
wiring.registerSingleton('a', Invoice, [literal(1), 'mailer']);
// error: { wanted: string; found: 1; }
wiring.register({ key: 'a', provider: Invoice, inject: [literal(1), 'mailer'] });
// error: ["'db' is given a service that doesn't fit its type.", { wanted: Db; found: Repo; }]
new Container<{ db: Db }>().registerSingleton('db', Repo);

// An array or an object gets the sentence alone.
// error: '"'repo' needs 'db' to be of another type."'
reports.registerValue('db', 1).resolve(['report']);
// error: '"'repo' needs 'db' to be of another type."'
reports.registerValue('db', 1).resolve({ report: 'report' });
// error: '"'a' needs a value to be of another type."'
wiring.register([{ key: 'a', provider: Invoice, inject: [literal(1), 'mailer'] }]);

// A class is shown, as a sentence can't name it.
// error: ["a class needs 'db', which nothing registers.", { class: Repo; }]
new Container().registerValue('n', 1).registerSingleton(Repo).start();
// error: class: Repo;
new Container().registerValue('db', 1).registerSingleton(Repo).start();
// error: ["a singleton class needs 'user', which is scoped.", { class: Audit; }]
wiring.registerSingleton(Audit).start();
// error: ["singleton 'a' needs a class, which is scoped.", { needs: Audit; }]
wiring
  .registerScoped(Audit)
  .registerSingleton('a', (audit) => audit, [Audit])
  .start();

// error: ["a class is scoped: resolve 'a' from a scope.", { class: Audit; }]
app.registerScoped(Audit).registerAlias('a', Audit).resolve('a');

// A mistake with a class key is reported against the overload that was meant.
// error: TS2345: Argument of type 'typeof Invoice' is not assignable to parameter of type '"a class takes 2 arguments, but its list has 1."'
app.registerSingleton(Invoice, ['config']);
// error: TS2345: Argument of type 'typeof Invoice' is not assignable to parameter of type '"a class takes 2 arguments
app.registerScoped(Invoice, { inject: ['config'], dispose: (invoice) => invoice.total });
// error: TS2345: Argument of type 'typeof Invoice' is not assignable to parameter of type '"a class takes several
app.registerTransient(Invoice);
// error: TS2345: Argument of type 'typeof Mailer' is not assignable to parameter of type '["a class is given a service
app.registerSingleton(Mailer, Repo);
// error: TS2345: Argument of type 'typeof Mailer' is not assignable to parameter of type '["a class is given a service
app.registerSingleton(Mailer, ({ db }) => db);
// error: TS2345: Argument of type 'typeof Invoice' is not assignable to parameter of type '["a class needs a class to be of another type.", { wanted: string; found: Repo; }]'.
app.registerSingleton(Invoice, [Repo, 'mailer']);
// error: TS2339: Property 'confg' does not exist
app.registerSingleton(Mailer, ({ confg }) => new Mailer(confg));
