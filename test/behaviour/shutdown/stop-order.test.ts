import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import {
  advance,
  errorsOf,
  expectEndsAfter,
  expectFulfilled,
  hookLog,
  never,
  plain,
  sleep,
  throwing,
  useFakeClock,
  watch,
} from '../clock.js';
import { gate } from '../support.js';

useFakeClock();
const boom = new Error('boom');

/** Stop hooks that take 10 ms each, and note the time at which they began. */
function timedStops() {
  const [zero, began] = [Date.now(), {}];
  return { began, stop: (name) => ({ stop: () => ((began[name] = Date.now() - zero), sleep(10)) }) };
}

describe('stop hooks', () => {
  it.each([undefined, { concurrent: false }])('run one at a time with the options %o', async (options) => {
    const { began, stop } = timedStops();
    const app = await new Container()
      .registerSingleton('a', plain, stop('a'))
      .registerSingleton('b', plain, stop('b'))
      .start();
    await expectEndsAfter(20, watch(app.dispose(options)));
    expect(began).toEqual({ b: 0, a: 10 });
  });

  it('run together with concurrent, each after those of its dependents', async () => {
    const { began, stop } = timedStops();
    const app = await new Container()
      .registerSingleton('db', plain, stop('db'))
      .registerTransient('repo', ({ db }) => ({}))
      .registerSingleton('service', ({ repo }) => ({}))
      .registerSingleton('server', ({ service }) => ({}), stop('server'))
      .registerSingleton('consumer', ({ db }) => ({}), stop('consumer'))
      .registerSingleton('clock', plain, stop('clock'))
      .start();
    await expectEndsAfter(20, watch(app.dispose({ concurrent: true })));
    expect(began).toEqual({ server: 0, consumer: 0, clock: 0, db: 10 });
  });

  it.each([
    ['takes the container', ({ container }) => ({})],
    ['is opaque', (deps) => ({})],
  ])('begin, with concurrent, at a singleton that %s and its dependents', async (_, router) => {
    const { began, stop } = timedStops();
    const app = await new Container()
      .registerSingleton('router', router, stop('router'))
      .registerSingleton('server', ({ router }) => ({}), stop('server'))
      .registerSingleton('db', plain, stop('db'))
      .start();
    await expectEndsAfter(30, watch(app.dispose({ concurrent: true })));
    expect(began).toEqual({ server: 0, router: 10, db: 20 });
  });

  it('are all called with concurrent, and each failure and overrun is reported', async () => {
    const { log, hooks } = hookLog();
    const app = await new Container()
      .registerSingleton('db', plain, hooks('db', 'stop'))
      .registerSingleton('a', ({ db }) => ({}), { stop: never })
      .registerSingleton('b', ({ db }) => ({}), { stop: never })
      .registerSingleton('c', ({ db }) => ({}), { stop: throwing(boom) })
      .start();
    const disposed = watch(app.dispose({ concurrent: true, timeout: 100 }));
    await expectEndsAfter(100, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED').map(String).sort()).toEqual(['Error: boom', 'TIMEOUT a', 'TIMEOUT b']);
    expect(log).toEqual(['stop db']);
  });

  it('leave disposers to run one at a time, even with concurrent', async () => {
    const dispose = () => sleep(10);
    const app = await new Container()
      .registerSingleton('a', plain, { dispose })
      .registerSingleton('b', plain, { dispose })
      .start();
    await expectEndsAfter(20, watch(app.dispose({ concurrent: true })));
  });
});

describe.each([false, true])('the stop hooks of child scopes, with concurrent %s', (concurrent) => {
  it("run before their ancestors', and before the wait for running work", async () => {
    const { log, hooks } = hookLog();
    const job = gate();
    const consumer = (scope, name) => scope.registerSingleton(name, plain, hooks(name, 'stop dispose')).start();
    const app = await consumer(new Container(), 'root');
    const tenant = await consumer(app.createScope(), 'tenant');
    const team = await consumer(tenant.createScope().createScope(), 'team');
    watch(team.withScope(() => job.promise));
    const disposed = app.dispose({ concurrent });
    await advance();
    expect(log).toEqual(['stop team', 'stop tenant', 'stop root']);
    job.open();
    await disposed;
    expect(log.slice(3)).toEqual(['dispose team', 'dispose tenant', 'dispose root']);
  });

  it.each([0, 1, 2])('run before those of their parent, wherever a shallower sibling comes: %d', async (place) => {
    const { log, hooks } = hookLog();
    const consumer = (parent, name) => parent.createScope().registerSingleton(name, plain, hooks(name, 'stop')).start();
    const app = new Container();
    if (place === 0) await consumer(app, 'sibling');
    const tenant = await consumer(app, 'tenant');
    if (place === 1) await consumer(app, 'sibling');
    await consumer(tenant, 'team');
    if (place === 2) await consumer(app, 'sibling');
    await app.dispose({ concurrent });
    expect(log.filter((line) => line !== 'stop sibling')).toEqual(['stop team', 'stop tenant']);
  });

  it('may still open scopes', async () => {
    const app = new Container();
    const tenant = app.createScope();
    await tenant
      .registerSingleton('consumer', plain, { stop: () => sleep(10).then(() => tenant.withScope(plain)) })
      .start();
    const disposed = watch(app.dispose({ concurrent }));
    await advance(10);
    expectFulfilled(disposed);
  });

  it("have their failures and overruns reported by the ancestor's dispose()", async () => {
    const app = new Container();
    await app.createScope().registerSingleton('stuck', plain, { stop: never }).start();
    await app
      .createScope()
      .registerSingleton('broken', plain, { stop: throwing(boom) })
      .start();
    const disposed = watch(app.dispose({ concurrent, timeout: 100 }));
    await expectEndsAfter(100, disposed);
    expect(errorsOf(disposed, 'DISPOSE_FAILED').map(String).sort()).toEqual(['Error: boom', 'TIMEOUT stuck']);
  });

  it.each(['child', 'parent'])('run once, and end first, when both are disposed and the %s begins', async (first) => {
    const { log, hooks } = hookLog();
    const stopped = gate();
    const parent = await new Container().registerSingleton('db', plain, hooks('db', 'stop')).start();
    const options = hooks('consumer', 'stop dispose', { stop: () => stopped.promise });
    const child = await parent
      .createScope()
      .registerSingleton('consumer', ({ db }) => ({}), options)
      .start();
    const calls = (first === 'child' ? [child, parent] : [parent, child]).map((each) => each.dispose({ concurrent }));
    await advance();
    expect(log).toEqual(['stop consumer']);
    stopped.open();
    await Promise.all(calls);
    expect(log.toSorted()).toEqual(['dispose consumer', 'stop consumer', 'stop db']);
  });
});

it('child scopes are disposed side by side, and all before their parent', async () => {
  const { log, hooks } = hookLog();
  const app = new Container()
    .registerSingleton('pool', plain, hooks('pool', 'dispose'))
    .registerScoped('tx', ({ pool }) => ({}), { dispose: () => sleep(100) });
  for (let i = 0; i < 50; i++) app.createScope().resolve('tx');
  const disposed = watch(app.dispose());
  await advance(99);
  expect(log).toEqual([]);
  await advance(1);
  expectFulfilled(disposed);
  expect(log).toEqual(['dispose pool']);
});

it.each([false, true])(
  'waits for the stop hook of a service that is released after dispose({ concurrent: %s }) began',
  async (concurrent) => {
    const log = [];
    const app = await new Container()
      .registerSingleton('db', () => ({}), { stop: () => log.push('db') })
      .registerSingleton('consumer', ({ db }) => ({}), { stop: () => sleep(50).then(() => log.push('consumer')) })
      .start();
    await app
      .createScope()
      .registerSingleton('tenant', () => ({}), { stop: () => sleep(10) })
      .start();
    watch(app.dispose({ concurrent }));
    watch(app.release('consumer'));
    await advance(100);
    expect(log).toEqual(['consumer', 'db']);
  },
);
