// Repeats one workload against the built package, and prints how much the heap grew after the first tenth.
import { strictEqual } from 'node:assert';
import { Container } from 'mortise-di';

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
  'retained numbers': [(round) => void kept.push(round), 0],
};

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const [round, releasesPerRound] = workloads[process.argv[2]];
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
