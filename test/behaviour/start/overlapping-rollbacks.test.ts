// A failed start that meets another start, a release or a shutdown.
import { Container } from 'mortise-di';
import { expect, it } from 'vitest';
import { advance, sleep, useFakeClock, watch } from '../clock.js';

useFakeClock();

it("ends a scope's start when the root's gives up on a build that the scope began", async () => {
  const app = new Container().registerSingleton('db', () => sleep(50));
  const tenantStart = watch(app.createScope().start());
  watch(app.start({ timeout: 5 }));
  await advance(100);
  const disposal = watch(app.dispose());
  await advance(0);
  expect([tenantStart.state, disposal.state]).toEqual(['rejected', 'fulfilled']);
});

it("waits for a stop hook that release has running before it stops that service's dependency", async () => {
  const log = [];
  const app = new Container()
    .registerSingleton('stuck', () => sleep(100))
    .registerSingleton('db', () => ({}), { stop: () => log.push('db') })
    .registerSingleton('consumer', ({ db }) => ({}), { stop: () => sleep(50).then(() => log.push('consumer')) });
  watch(app.start({ timeout: 10 }));
  watch(app.release('consumer'));
  await advance(200);
  expect(log).toEqual(['consumer', 'db']);
});

it('stops an instance that release dropped while it was being built before what it was built from', async () => {
  const log = [];
  const app = new Container()
    .registerSingleton('db', () => sleep(5), { stop: () => log.push('db') })
    .registerSingleton('consumer', ({ db }) => ({}), { stop: () => log.push('consumer') })
    .registerSingleton('server', () => sleep(10).then(() => Promise.reject(new Error('In use.'))));
  watch(app.start());
  watch(app.resolveAsync('consumer'));
  watch(app.release('consumer'));
  await advance(100);
  expect(log).toEqual(['consumer', 'consumer', 'db']);
});

it("sets no limit for a parent's build that outlives the scope's start that began it", async () => {
  const log = [];
  const app = new Container()
    .registerTransient('file', () => ({}), { dispose: () => sleep(6_000), abort: () => log.push('abort') })
    .registerSingleton('db', ({ file }) => sleep(10).then(() => Promise.reject(new Error('Down.'))));
  watch(app.createScope().start({ timeout: 5 }));
  watch(app.resolveAsync('db'));
  await advance(7_000);
  const disposal = watch(app.dispose());
  await advance(0);
  expect([disposal.state, ...log]).toEqual(['fulfilled']);
});

it("reports a failed disposer of a tenant's rollback to the shutdown that cut the start off", async () => {
  const lost = new Error('Not closed.');
  const app = new Container().intercept(({ key }, next) =>
    key === 'repo' ? Promise.race([next(), Promise.reject(new Error('Too slow.'))]) : next(),
  );
  const tenant = app
    .createScope()
    .registerSingleton('db', () => ({}), { dispose: () => sleep(50).then(() => Promise.reject(lost)) })
    .registerSingleton('repo', ({ db }) => sleep(30), { dispose: () => {} });
  watch(tenant.start());
  await advance(10);
  const disposal = watch(app.dispose({ timeout: 0 }));
  await advance(100);
  expect(disposal.error.errors).toEqual([lost]);
});

it('does not abort a disposed service whose start hook succeeded late', async () => {
  const log = [];
  const app = new Container().registerSingleton('server', () => ({}), {
    start: () => sleep(50),
    stop: () => sleep(500),
    dispose: () => sleep(70).then(() => log.push('disposed')),
    abort: () => log.push('abort'),
  });
  watch(app.start({ timeout: 1 }));
  await advance(10);
  watch(app.dispose({ timeout: 150 }));
  await advance(600);
  expect(log).toEqual(['disposed']);
});
