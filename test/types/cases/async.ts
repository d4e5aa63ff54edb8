import { Container, lazy } from 'mortise-di';
import { app, awaited, connect, is, Mailer, Repo, user, wiring, type Db } from './shop.js';

// error: 'db' is async: resolve 'db' from what start() returns, or use resolveAsync
wiring.resolve('db');
// error: 'db' is async: resolve 'repo' from what start() returns
wiring.registerSingleton('repo', Repo).resolve('repo');
// error: 'db' is async: resolve 'orders' from what start() returns
wiring.createScope({ user }).resolve('orders');
// error: 'db' is async
app.fork().resolve('db');
// error: 'db'
void wiring.export().db;
// error: 'a' is async
wiring
  .registerSingleton('a', Mailer, { inject: ['config'], init: async (mailer, { config }) => mailer.send(config.dbUrl) })
  .resolve('a');
// error: 'mailer' is async
wiring.decorate('mailer', async (mailer) => mailer).resolve('mailer');
is<() => Db>()(wiring.resolve(lazy('db')));

// start() builds only singletons
const jobs = app.registerTransient('job', async () => 1).registerScoped('tx', async () => 'tx');
is<Promise<number>>()(jobs.resolveAsync('job'));
// error: 'job' is async and transient: use resolveAsync for 'job'
jobs.resolve('job');
awaited(jobs.registerSingleton('first', (job) => job, ['job']).start()).resolve('first');
jobs.withScope(async (scope) => [await scope.resolveAsync('tx'), is<string>()(scope.resolve('tx'))]);

// What isn't async
declare const thenable: PromiseLike<number>, cached: number | Promise<number>;
is<Promise<Db>>()(new Container().registerValue('p', connect('')).resolve('p'));
is<Promise<Db>>()(new Container().registerValue('p', connect('')).resolveAsync('p'));
is<PromiseLike<number>>()(new Container().registerSingleton('t', () => thenable).resolve('t'));
is<Promise<[PromiseLike<number>]>>()(new Container().registerSingleton('t', () => thenable).resolveAsync(['t']));
is<number>()(new Container().registerSingleton('n', () => cached).resolve('n'));
is<any>()(new Container().registerSingleton('json', () => JSON.parse('')).resolve('json'));
declare function fail(): never;
new Container().registerSingleton('broken', fail).resolve('broken');

// A promise of another library
interface Foreign<T> extends PromiseLike<T> {
  catch(): Foreign<T>;
  finally(): Foreign<T>;
}
declare const foreign: Foreign<Db>;
is<Db>()(awaited(new Container().registerSingleton('db', () => foreign).start()).resolve('db'));
