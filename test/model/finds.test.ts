// Faults that the model test found, each cut down to a plain test.
import { setImmediate as turn } from 'node:timers/promises';
import { Container, lazy, optional } from 'mortise-di';
import { expect, it } from 'vitest';

/** `closable(name)` makes a service that adds its name to `closed` when released. */
function recorder() {
  const closed = [];
  return { closed, closable: (name, fields = {}) => ({ ...fields, dispose: () => void closed.push(name) }) };
}

it('releases a dropped service before both the old and the new service that it read lazily', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('repo', (getDb) => closable('repo', { getDb }), [lazy('db')])
    .registerSingleton('db', () => closable('old db'));
  const repo = app.resolve('repo');
  repo.getDb();
  app.registerSingleton('db', () => closable('new db'), { replace: true });
  repo.getDb();
  await app.dispose();
  expect(closed[0]).toBe('repo');
});

it('releases a transient that is read for a singleton whose build has already failed', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerTransient('socket', () => closable('socket'))
    .registerTransient('client', (deps) => turn().then(() => closable('client', { socket: deps.socket })))
    .registerSingleton('api', (deps) => deps.client);
  await expect(app.resolveAsync('api')).rejects.toMatchObject({ code: 'NOT_READY' });
  await app.dispose();
  expect(closed).toEqual(['client', 'socket']);
});

it('leaves open, when start() fails, a singleton that was built before it', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('repo', (getDb) => closable('repo', { getDb }), [lazy('db')])
    .registerSingleton('db', () => {
      throw new Error('down');
    });
  const repo = app.resolve('repo');
  expect(repo.getDb).toThrow('down');
  await expect(app.start()).rejects.toMatchObject({ code: 'START_FAILED' });
  expect(closed).toEqual([]);
  expect(app.resolve('repo')).toBe(repo);
});

it('keeps open, through release(), a transient that a build in flight was given', async () => {
  const { closed, closable } = recorder();
  const scope = new Container()
    .registerTransient('socket', () => closable('socket'))
    .registerTransient('client', ({ socket }) => turn().then(() => closable('client', { socket })))
    .registerScoped('api', (deps) => deps.client)
    .createScope();
  expect(() => scope.resolve('api')).toThrow(/async/);
  await scope.release();
  await scope.dispose();
  expect(closed).toEqual(['client', 'socket']);
});

it('does not release again a singleton that a provider hands back after an aborted dispose()', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('pool', () => closable('pool'))
    .registerScoped('db', async ({ pool }) => turn().then(() => pool));
  const request = app.withScope((scope) => scope.resolveAsync('db'));
  await app.dispose({ signal: AbortSignal.abort() });
  await expect(request).rejects.toMatchObject({ code: 'DISPOSED' });
  expect(closed).toEqual(['pool']);
});

it('releases a lazy reader first when its scope and the one above were both changed after it was built', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('db', () => closable('db'))
    .registerScoped('repo', (getDb) => closable('repo', { getDb }), [lazy('db')]);
  const outer = app.createScope();
  const inner = outer.createScope();
  const repo = inner.resolve('repo');
  outer.registerValue('one', 1);
  repo.getDb();
  inner.registerValue('two', 2);
  await app.release('db');
  expect(closed).toEqual(['repo', 'db']);
});

it('keeps open what a running withScope has read lazily since its scope was changed', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('db', () => closable('db'))
    .registerScoped('repo', (getDb) => closable('repo', { getDb }), [lazy('db')]);
  await app.withScope(async (scope) => {
    const repo = scope.resolve('repo');
    scope.registerValue('extra', 1);
    repo.getDb();
    await app.release('db');
  });
  await app.dispose();
  expect(closed).toEqual(['repo', 'db']);
});

it('drops a service whose transient read a key after their scope was changed in mid-build', async () => {
  const app = new Container()
    .registerValue('config', 'old')
    .registerTransient('client', async (deps) => turn().then(() => ({ config: deps.config })))
    .registerScoped('api', ({ client }) => ({ client }));
  const scope = app.createScope();
  const building = scope.resolveAsync('api');
  scope.registerValue('extra', 1);
  await building;
  app.override('config', 'new');
  expect((await scope.resolveAsync('api')).client.config).toBe('new');
});

it('keeps open, through release(), what a service needs while it is released after a failed init', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('db', () => closable('db'))
    .registerSingleton('repo', ({ db }) => ({ db }), {
      init: () => {
        throw new Error('no schema');
      },
      dispose: () => turn().then(() => closed.push('repo')),
    });
  expect(() => app.resolve('repo')).toThrow('no schema');
  await app.release('db');
  await app.dispose();
  expect(closed).toEqual(['repo', 'db']);
});

it('drops a service whose transient first called its lazy after their scope was changed', () => {
  const app = new Container()
    .registerValue('config', 'old')
    .registerTransient('client', (getConfig) => ({ getConfig }), [lazy('config')])
    .registerScoped('api', ({ client }) => ({ client }));
  const scope = app.createScope();
  const api = scope.resolve('api');
  scope.registerValue('extra', 1);
  api.client.getConfig();
  app.override('config', 'new');
  expect(scope.resolve('api')).not.toBe(api);
});

it('keeps open a transient whose dependency reads a key only after the scope has overridden it', async () => {
  const { closed, closable } = recorder();
  const scope = new Container()
    .registerScoped('other', () => 1)
    .registerTransient('page', (getFlag, getSocket) => ({ getFlag, getSocket }), [lazy('flag'), lazy('socket')])
    .registerTransient('socket', (getPage) => closable('socket', { getPage }), [lazy('page')])
    .createScope();
  const page = scope.resolve('page').getSocket().getPage();
  scope.override('flag', true);
  page.getFlag();
  await scope.release('other');
  expect(closed).toEqual([]);
});

it('releases once a service that a late scope value drops while a build in flight hands it back', async () => {
  const { closed, closable } = recorder();
  await new Container()
    .declareScoped('user')
    .registerScoped('session', () => closable('session'), [optional('user')])
    .registerTransient('current', async ({ session }) => turn().then(() => session))
    .withScope(async (scope) => {
      const building = scope.resolveAsync('current');
      scope.registerValue('user', 'ada');
      await building;
    });
  expect(closed).toEqual(['session']);
});

it.each([0, 1])(
  'keeps open a transient %i scopes below a change, of a key that only the root reads later',
  async (depth) => {
    const { closed, closable } = recorder();
    const app = new Container()
      .registerValue('flag', false)
      .registerScoped('other', () => 1)
      .registerTransient('socket', (getFlag) => closable('socket', { getFlag }), [lazy('flag')]);
    const scope = app.createScope();
    (depth ? scope.createScope() : scope).resolve('socket');
    scope.override('flag', true);
    app.resolve('socket').getFlag();
    await scope.release('other');
    expect(closed).toEqual([]);
  },
);

it("gives an opaque reader a synchronous service's own error while that service is slowly released", async () => {
  const app = new Container()
    .registerSingleton('db', () => ({}), {
      init: () => {
        throw new Error('no schema');
      },
      dispose: () => turn(),
    })
    .registerSingleton('repo', (deps) => deps.db);
  await expect(app.resolveAsync(['db', 'repo'])).rejects.toThrow('no schema');
  await app.dispose();
});

it.each(['registerSingleton', 'registerScoped'])(
  'keeps what %s built while a failed build was being released',
  async (method) => {
    let isDown = true;
    const init = () => {
      if (isDown) throw new Error('down');
    };
    const scope = new Container()[method]('db', () => ({}), { init, dispose: () => turn() }).createScope();
    expect(() => scope.resolve('db')).toThrow('down');
    isDown = false;
    const db = scope.resolve('db');
    await turn();
    await turn();
    expect(scope.resolve('db')).toBe(db);
  },
);
