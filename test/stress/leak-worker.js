// Repeats one workload against the built package, and prints how much the heap grew after the first tenth.
import { strictEqual } from 'node:assert';
import { Container, lazy, optional } from 'mortise-di';

let released = 0;
const closable = () => ({ dispose: () => void released++ });

const wiring = () =>
  new Container()
    .registerValue('config', { port: 1 })
    .registerSingleton('pool', ({ config }) => ({ config }))
    .declareScoped('user')
    .registerTransient('query', ({ pool }) => ({ pool }))
    .registerScoped('orders', ({ query, user }) => ({ query, user }))
    .registerScoped('transaction', ({ orders }) => ({ orders, ...closable() }))
    .registerTransient('cursor', ({ pool }) => ({ pool, ...closable() }));

const app = wiring();
const kept = [];
const userOfOrders = ({ orders }) => orders.user;

/** A workload in which a `client`, which is kept, asks for a `conn` that is then replaced. */
function rotating(client, replace = (owner) => owner.release('conn')) {
  const owner = new Container().registerSingleton('conn', closable).registerSingleton('client', ...client);
  let inUse;
  const round = () => {
    inUse ??= owner.resolve('client');
    inUse.conn();
    return replace(owner);
  };
  return [round, 1];
}

/** A workload in which a `client`, which is kept, asks again and again for something that has no disposer. */
function asking(register, ...client) {
  const owner = wiring()
    [register]('client', ...client)
    .createScope();
  return [() => void owner.resolve('client').ask(), 0];
}

const tenancy = new Container()
  .declareScoped('tenant', 'pool')
  .registerScoped('transaction', ({ pool, container }) => ({ pool, container, ...closable() }));
const openPool = async ({ tenant }) => ({ tenant, ...closable() });
const storage = new Container().registerSingleton('pool', openPool);
const transact = (tenant) => tenant.withScope((scope) => scope.resolveAsync('transaction'));

/** Two requests share the tenant's pool, and the tenant is then disposed. */
async function visit(tenant) {
  await Promise.all([transact(tenant), transact(tenant)]);
  await tenant.dispose();
}

const lazyClient = [(conn) => ({ conn }), [lazy('conn')]];

// Each workload is one round, and how many releases a round must make.
const workloads = {
  'disposed scopes': [
    (user) => {
      const scope = app.createScope({ user });
      strictEqual(scope.resolve('transaction').orders.user, user);
      return scope.dispose();
    },
    1,
  ],
  'withScope calls': [(user) => app.withScope({ user }, (scope) => scope.resolve('transaction')), 1],
  'dropped scopes': [(user) => strictEqual(app.createScope({ user }).resolve('orders').user, user), 0],
  'dropped scopes with registrations of their own': [
    (user) => {
      const scope = app.createScope({ user }).registerScoped('local', userOfOrders);
      strictEqual(scope.override('query', user).resolve('local'), user);
    },
    0,
  ],
  'root transients': [() => strictEqual(app.resolve('cursor').pool.config.port, 1), 0],
  forks: [(port) => strictEqual(app.fork().override('config', { port }).resolve('pool').config.port, port), 0],
  'rounds of override and restore': [
    (port) => {
      strictEqual(app.override('config', { port }).resolve('query').pool.config.port, port);
      strictEqual(app.restore('config').resolve('query').pool.config.port, 1);
    },
    0,
  ],
  'releases behind a kept lazy function': rotating(lazyClient),
  'releases behind a kept deps object': rotating([(deps) => ({ conn: () => deps.conn })]),
  'releases behind a kept container': rotating([({ container }) => ({ conn: () => container.resolve('conn') })]),
  'replacements behind a kept lazy function': rotating(lazyClient, (owner) =>
    owner.registerSingleton('conn', closable, { replace: true }).release('conn'),
  ),
  "transients from a singleton's lazy function": asking('registerSingleton', (ask) => ({ ask }), [lazy('query')]),
  "transients from a scoped service's lazy function": asking('registerScoped', (ask) => ({ ask }), [lazy('query')]),
  'transients from a kept deps object': asking('registerScoped', (deps) => ({ ask: () => deps.query })),
  'reads of an absent scope value': asking('registerScoped', ({ container }) => ({
    ask: () => container.resolve(optional('user')),
  })),
  'transients that do without a scope value': asking('registerTransient', ({ user = 'nobody' }) => ({
    ask: () => user,
  })),
  'disposed tenants': [(tenant) => visit(tenancy.createScope({ tenant }).registerSingleton('pool', openPool)), 3],
  'disposed tenants that import a module': [
    (tenant) =>
      visit(tenancy.createScope().registerValue('tenant', tenant).registerValue('plan', 'free').import(storage)),
    3,
  ],
  'retained numbers': [(round) => void kept.push(round), 0],
};

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [round, releasesPerRound] = workloads[process.argv[2]];
// V8 may collect a variable that is not read again, and with it the containers whose leak is to be measured.
globalThis.keepAlive = round;
const rounds = Number(process.argv[3]);
let warm;
for (let i = 0; i < rounds; i++) {
  if (i === rounds / 10) warm = heapUsed();
  const pending = round(i);
  if (pending) await pending;
}
const growth = heapUsed() - warm;

// Using the root after the measurement keeps it, and whatever it holds, alive until then.
await app.dispose();
strictEqual(released, rounds * releasesPerRound);
console.log(JSON.stringify({ growth, kept: kept.length }));
