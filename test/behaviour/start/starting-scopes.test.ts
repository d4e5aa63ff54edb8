// A start that fails while the scopes below it are starting too.
import { Container, lazy } from 'mortise-di';
import { expect, it } from 'vitest';
import {
  advance,
  errorsOf,
  expectEndsAfter,
  expectFulfilled,
  hookLog,
  plain,
  sleep,
  useFakeClock,
  watch,
} from '../clock.js';

useFakeClock();

const inUse = new Error('In use.');

/** A root whose first start fails after 10 ms, when `db` has started. */
async function failingRoot({ stop, ...options } = {}) {
  const { log, hooks } = hookLog();
  let tries = 0;
  const app = new Container()
    .registerSingleton('db', plain, hooks('db', 'start stop', { stop }))
    .registerSingleton('server', ({ db }) => ({}), {
      start: () => sleep(10).then(() => tries++ || Promise.reject(inUse)),
    });
  const start = watch(app.start(options));
  await advance(0);
  return { app, tenant: app.createScope(), start, log, hooks };
}

it.each([
  ['needs', 'db', () => {}],
  ['reads through lazy', lazy('db'), (getDb) => getDb()],
])("waits for a tenant's start hook, and stops its service before what that %s", async (_, need, read) => {
  const { tenant, start, log, hooks } = await failingRoot();
  const actions = {
    start: ({ db }) => sleep(100).then(() => read(db)),
    stop: () => sleep(50).then(() => log.push('stopped consumer')),
  };
  tenant.registerSingleton('consumer', (db) => ({ db }), {
    inject: [need],
    ...hooks('consumer', 'start stop', actions),
  });
  const tenantStart = watch(tenant.start());

  await expectEndsAfter(150, start);

  expect(log).toEqual(['start db', 'start consumer', 'stop consumer', 'stopped consumer', 'stop db']);
  expect([errorsOf(start, 'START_FAILED'), errorsOf(tenantStart, 'START_FAILED')]).toEqual([[inUse], [inUse]]);
  expect(tenantStart.error.key).toBe('server');
});

it.each(['app', 'tenant'])('has stopped its services when it ends, though the %s is being disposed', async (which) => {
  const root = await failingRoot();
  const { tenant, start, log, hooks } = root;
  const actions = { start: () => sleep(100), stop: () => sleep(50) };
  watch(tenant.registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'start stop', actions)).start());
  await advance(20);
  const disposal = watch(root[which].dispose());

  await expectEndsAfter(130, start);

  expect(log).toEqual(['start db', 'start consumer', 'stop consumer', 'stop db']);
  expectFulfilled(disposal);
});

it("aborts the signal of a tenant's start hook, and lets both start again", async () => {
  const { app, tenant, start, log, hooks } = await failingRoot();
  const connect = (_, { signal }) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, 1_000);
      signal.addEventListener('abort', () => (clearTimeout(timer), reject(signal.reason)));
    });
  tenant.registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'start stop', { start: connect }));
  const tenantStart = watch(tenant.start());

  await expectEndsAfter(10, start);
  expect(errorsOf(tenantStart, 'START_FAILED')).toEqual([inUse]);
  const retry = watch(app.start().then(() => tenant.start()));
  await expectEndsAfter(1_010, retry);

  expectFulfilled(retry);
  expect(log).toEqual(['start db', 'start consumer', 'stop db', 'start db', 'start consumer']);
});

it.each([{}, { timeout: 200 }])("gives up on a tenant's start hook after 5 seconds, with %o", async (options) => {
  const { tenant, start, log, hooks } = await failingRoot(options);
  const actions = { start: () => sleep(60_000) };
  tenant.registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'start stop dispose', actions));
  const tenantStart = watch(tenant.start());

  await expectEndsAfter(5_010, start);
  expect(errorsOf(tenantStart, 'START_FAILED')).toEqual([inUse, 'TIMEOUT consumer']);
  expect(log.splice(0).sort()).toEqual(['dispose consumer (failed)', 'start consumer', 'start db', 'stop db']);

  await advance(60_000);
  expect(log).toEqual(['stop consumer']);
});

it("begins no start hook of a tenant's service that was still being built", async () => {
  const { tenant, log, hooks } = await failingRoot();
  tenant.registerSingleton('consumer', ({ db }) => sleep(100).then(plain), hooks('consumer', 'start stop dispose'));
  const tenantStart = watch(tenant.start());

  await advance(100);

  expect(errorsOf(tenantStart, 'START_FAILED')).toEqual([inUse]);
  expect(log).toEqual(['start db', 'stop db', 'dispose consumer (failed)']);
});

it("fails a tenant's start that is called during the rollback", async () => {
  const { tenant, log, hooks } = await failingRoot({ stop: () => sleep(50) });
  await advance(20);
  const tenantStart = watch(tenant.registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', 'start')).start());

  await advance(100);

  expect(errorsOf(tenantStart, 'START_FAILED')).toEqual([inUse]);
  expect(log).toEqual(['start db', 'stop db']);
});

it("leaves alone the start of a failing tenant's sibling and parent", async () => {
  const app = new Container().registerSingleton('db', plain, { start: () => sleep(50) });
  const tenantWith = (start) => app.createScope().registerSingleton('consumer', plain, { start });
  const starts = [app, tenantWith(() => sleep(50)), tenantWith(() => sleep(10).then(() => Promise.reject(inUse)))].map(
    (each) => watch(each.start()),
  );

  await advance(50);

  expect(starts.map(({ state }) => state)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
});

it("disposes a tenant's service when the request that used it ends, though the root has nothing to dispose", async () => {
  const { log, hooks } = hookLog();
  const app = new Container()
    .registerSingleton('config', plain)
    .registerSingleton('server', () => sleep(10).then(() => Promise.reject(inUse)))
    .registerScoped('tx', ({ pool }) => ({}), hooks('tx', 'dispose'));
  const start = watch(app.registerValue('pool', 'none').start());
  const tenant = app.createScope().registerSingleton('pool', ({ config }) => ({}), hooks('pool', 'dispose'));
  watch(tenant.withScope((request) => (request.resolve('tx'), sleep(100))));

  await expectEndsAfter(10, start);
  expect(log).toEqual([]);
  await advance(90);

  expect(log).toEqual(['dispose tx', 'dispose pool (failed)']);
});
