import { Container, type Lifetime, type Signal, type Started } from 'mortise-di';
import { app, awaited, connect, db, is, Repo, reports, user, wiring, type Db } from './shop.js';

// Hooks. With neither the DOM's types nor Node's, the signal is the part that Mortise uses.
wiring.registerSingleton('a', () => connect(''), {
  start: (db, { signal }) => [is<Db>()(db), is<Signal>()(signal)],
  abort: (db) => is<Db>()(db),
});
wiring.registerScoped('a', Repo, { abort: (repo) => is<Repo>()(repo) });
wiring.register({ provider: Repo, start: (repo) => repo.find(), abort: (repo) => repo.find() });
wiring.register([{ provider: Repo, start: (repo, { signal }) => signal.aborted || repo.find() }]);
// error: 'start'
wiring.registerScoped('a', Repo, { start: () => {} });
app.createScope().registerValue('user', user, { dispose: (user) => user.id });

// async: false
const promised = new Container().registerSingleton('db', () => connect(''), {
  async: false,
  dispose: (promise) => is<Promise<Db>>()(promise),
});
is<Promise<Db>>()(promised.resolve('db'));
is<Promise<Db>>()(app.registerTransient('a', ({ config }) => connect(config.dbUrl), { async: false }).resolve('a'));
is<Promise<Db>>()(app.register({ key: 'a', provider: () => connect(''), async: false }).resolve('a'));
is<Promise<Db>>()(app.register([{ key: 'a', provider: () => connect(''), async: false }]).resolve('a'));
// error: 'repo' needs 'db' to be of another type
promised.registerSingleton('repo', Repo).start();
// error: 'a' is async
wiring.registerSingleton('a', () => db, { async: false, init: async () => {} }).resolve('a');

// start and dispose
declare const signal: Signal, computed: string[];
is<Started<typeof wiring>>()(awaited(wiring.start({ timeout: 1, signal })));
app.dispose({ error: 1, signal, timeout: 1, disposerTimeout: 1, concurrent: true });
// error: 'timeOut'
wiring.start({ timeOut: 1 });
// error: 'string' is not assignable to type 'number'
app.dispose({ timeout: '1s' });

// `only` checks only what its keys lead to.
reports.start({ only: ['n'] });
wiring.start({ only: ['db', Repo] });
wiring.start({ only: computed });
// error: 'repo' needs 'db', which nothing registers
reports.start({ only: ['n', 'report'] });
// error: '"dbb"' is not assignable
wiring.start({ only: ['db', 'dbb'] });

// observe
is<typeof app>()(
  app.observe(({ phase, key, lifetime, path }) => {
    is<['build' | 'start' | 'stop' | 'dispose', string, Lifetime, readonly string[]]>()(
      pair(phase, key, lifetime, path),
    );
    return ({ failed }) => is<boolean>()(failed);
  }),
);
declare function pair<T extends unknown[]>(...items: T): T;
app.observe(() => {});

// A provider that opens scopes takes the type of the started container, without itself in it.
const services = wiring.strict();
function createServer({ container }: { container: Started<typeof services> }) {
  return () => container.withScope({ user }, (scope) => scope.resolve('orders').place([]));
}
services.fork().registerSingleton('server', createServer).start();
// error: 'db' is async
export const unstarted = ({ container }: { container: typeof services }) => container.resolve('db');
