// A start that fails while the scopes below it are starting too.
import { Container } from 'mortise-di';
import { expect, it } from 'vitest';
import {
  advance,
  errorsOf,
  expectEndsAfter,
  expectFulfilled,
  hookLog,
  never,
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

/** Starts a tenant whose `consumer` needs `db`, and whose hooks do what `actions` say. */
const startConsumer = ({ tenant, hooks }, actions, phases = 'start stop') =>
  watch(tenant.registerSingleton('consumer', ({ db }) => ({}), hooks('consumer', phases, actions)).start());

it("waits for a tenant's start hook, stops its service first, and lets both start again", async () => {
  const root = await failingRoot();
  const { app, tenant, start, log } = root;
  startConsumer(root, { start: () => sleep(100), stop: () => sleep(50).then(() => log.push('stopped consumer')) });

  await expectEndsAfter(150, start);
  expect(errorsOf(start, 'START_FAILED')).toEqual([inUse]);
  expect(log.splice(0)).toEqual(['start db', 'start consumer', 'stop consumer', 'stopped consumer', 'stop db']);

  const retry = watch(app.start().then(() => tenant.start()));
  await expectEndsAfter(110, retry);
  expectFulfilled(retry);
  expect(log).toEqual(['start db', 'start consumer']);
});

it.each(['app', 'tenant'])('has stopped its services when it ends, though the %s is being disposed', async (which) => {
  const root = await failingRoot();
  startConsumer(root, { start: () => sleep(100), stop: () => sleep(50) });
  await advance(20);
  const disposal = watch(root[which].dispose());

  await expectEndsAfter(130, root.start);

  expect(root.log).toEqual(['start db', 'start consumer', 'stop consumer', 'stop db']);
  expectFulfilled(disposal);
});

it.each([{}, { timeout: 200 }])(
  "stops its services after 5 seconds of a tenant's start hook, with %o",
  async (options) => {
    const root = await failingRoot(options);
    const { start, log } = root;
    startConsumer(root, { start: () => sleep(60_000) }, 'start stop dispose');

    await advance(5_009);
    expect(log.splice(0)).toEqual(['start db', 'start consumer']);
    await advance(1);
    expect(log.splice(0)).toEqual(['stop db']);
    await expectEndsAfter(5_000, start);

    await advance(50_000);
    expect(log).toEqual(['stop consumer', 'dispose consumer (failed)']);
  },
);

it("still stops a tenant's service first if its start hook ends late, but before its dependency's turn", async () => {
  const log = [];
  const app = new Container()
    .registerSingleton('db', plain, { stop: () => log.push('db') })
    .registerSingleton('cache', plain, { stop: () => sleep(2_000).then(() => log.push('cache')) })
    .registerSingleton('server', plain, { start: () => sleep(10).then(() => Promise.reject(inUse)) });
  watch(app.start());
  const hooks = { start: () => sleep(6_000), stop: () => sleep(3_000).then(() => log.push('consumer')) };
  watch(
    app
      .createScope()
      .registerSingleton('consumer', ({ db }) => ({}), hooks)
      .start(),
  );

  await advance(20_000);

  expect(log).toEqual(['cache', 'consumer', 'db']);
});

it("begins no start hook of a tenant's service that was still being built", async () => {
  const { tenant, log, hooks } = await failingRoot();
  tenant.registerSingleton('consumer', ({ db }) => sleep(100).then(plain), hooks('consumer', 'start stop dispose'));
  watch(tenant.start());

  await advance(100);

  expect(log).toEqual(['start db', 'stop db', 'dispose consumer (failed)']);
});

it('neither waits for nor fails a tenant that uses none of what it rolls back', async () => {
  const { log, hooks } = hookLog();
  const app = await new Container().start();
  const tenant = app
    .createScope()
    .registerSingleton('consumer', plain, hooks('consumer', 'start stop', { start: () => sleep(100) }));
  const tenantStart = watch(tenant.start());
  await advance(0);

  await expectEndsAfter(
    10,
    watch(app.registerSingleton('plugin', () => sleep(10).then(() => Promise.reject(inUse))).start()),
  );
  await expectEndsAfter(90, tenantStart);

  expectFulfilled(tenantStart);
  expect(log).toEqual(['start consumer']);
});

it('lets a stop hook of the rollback start a scope of its own', async () => {
  const { tenant, start, log, hooks } = await failingRoot({
    stop: () => tenant.registerSingleton('flush', plain, hooks('flush', 'start')).start({ only: ['flush'] }),
  });

  await advance(10);

  expect(errorsOf(start, 'START_FAILED')).toEqual([inUse]);
  expect(log).toEqual(['start db', 'stop db', 'start flush']);
});

it("bounds a tenant's disposer by its own deadline", async () => {
  const root = await failingRoot({ timeout: 1_000 });
  startConsumer(root, { start: () => sleep(100), dispose: never }, 'start dispose');

  await expectEndsAfter(5_100, root.start);

  expect(errorsOf(root.start, 'START_FAILED')).toEqual([inUse, 'TIMEOUT consumer']);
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
