import { Container, token, type Factory } from 'mortise-di';
import { app, Audit, awaited, db, Invoice, is, Mailer, Repo, Report, reports, user, wiring, type Db } from './shop.js';

// Classes, tokens and symbols as keys.
export abstract class Clock {
  abstract now(): number;
}
export class SystemClock extends Clock {
  now() {
    return 0;
  }
}
export const port = token<number>('port');
export const keyed = wiring
  .registerSingleton(Clock, SystemClock)
  .registerValue(port, 80)
  .registerSingleton(Mailer, ['config'])
  .registerScoped(Audit);
is<Clock>()(keyed.resolve(Clock));
is<number>()(keyed.resolve(port));
is<Mailer>()(keyed.resolve(Mailer));
is<Audit>()(keyed.createScope({ user }).resolve(Audit));
is<number>()(keyed.registerSingleton('a', (clock, port) => clock.now() + port, [Clock, port]).resolve('a'));
is<Repo>()(app.registerSingleton(Repo, { dispose: (repo) => repo.find() }).resolve(Repo));
is<Mailer>()(wiring.registerSingleton(Mailer, ({ config }) => new Mailer(config)).resolve(Mailer));
is<Clock>()(keyed.registerAlias('clock', Clock).resolve('clock'));
keyed.override(Clock, { now: () => 1 }).override(port, 1);
keyed.registerSingleton(Audit, () => new Audit({ user }), { replace: true }).resolve(Audit);
// error: 'number'
wiring.registerValue(port, '80');
// error: 'number'
keyed.override(port, '80');
// error: a class is given a service that doesn't fit its type
wiring.registerSingleton(Clock, Repo);
// error: a class is scoped
keyed.resolve(Audit);
// error: a class needs a scope that has 'user'
keyed.createScope().resolve(Audit);
// error: a class takes 1 argument, but its list has 0
wiring.registerSingleton(Mailer, []);
// error: 'a' needs a token to be of another type
keyed.registerSingleton('a', Mailer, [port]);
// error: a class needs 'db', which nothing registers
new Container().registerValue('n', 1).registerSingleton(Repo).start();
// error: singleton 'a' needs a class, which is scoped
keyed.registerSingleton('a', (audit) => audit, [Audit]).start();

// Look-alikes aren't followed
const url = token<string>('url'),
  requestId = token<string>('requestId');
wiring
  .registerValue(url, '')
  .registerScoped(requestId, () => '')
  .registerSingleton('a', (text) => text, [url])
  .start();
class First {}
class Second {}
wiring.registerScoped(First).registerSingleton(Second).resolve(Second);

// A private constructor
declare class Pool {
  private constructor();
  static open(): Promise<Pool>;
  size: number;
}
is<Pool>()(awaited(wiring.registerSingleton(Pool, () => Pool.open()).start()).resolve(Pool));

// Symbols
export const secret = Symbol('secret');
export const withSymbol = wiring.registerValue(secret, 1);
is<number>()(withSymbol.resolve(secret));
wiring.registerValue(Symbol.for('a'), 1).resolve(Symbol.for('a'));

// A need may be met by the name of a class or token, which the compiler can't see: one of the right type will do.
export const derived = new Container()
  .registerValue('db', db)
  .registerSingleton(Repo)
  .registerSingleton('report', Report);
derived.start();
new Container().registerValue(token<Db>('db'), db).registerSingleton('repo', Repo).start();
new Container().registerInstance(new Repo({ db })).registerSingleton('report', Report).start();
declare class Billing {
  constructor(deps: { invoiceFactory: Factory<[string, Mailer], Invoice> });
}
export const factories = new Container()
  .registerSingleton('billing', Billing)
  .registerFactory(Invoice, { tags: ['a'] });
factories.start();
// error: 'report' needs 'repo', which nothing registers
new Container().registerSingleton(SystemClock).registerSingleton('report', Report).start();
// error: a factory needs 'mailer', which nothing registers
reports
  .remove('report')
  .remove('repo')
  .registerFactory(Invoice, (deps: { mailer: Mailer }) => new Invoice('', deps.mailer))
  .start();

// An enum member is its value
enum Name {
  Db = 'db',
}
is<[Db, Repo]>()(reports.registerValue(Name.Db, db).resolve([Name.Db, 'repo']));
