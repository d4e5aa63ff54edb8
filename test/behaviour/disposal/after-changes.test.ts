import { Container, lazy, optional } from 'mortise-di';
import { expect, it } from 'vitest';
import { flush, recorder } from '../support.js';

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

it('keeps open, through release(), a transient that a build in flight was given', async () => {
  const { closed, closable } = recorder();
  const scope = new Container()
    .registerTransient('socket', () => closable('socket'))
    .registerTransient('client', ({ socket }) => flush().then(() => closable('client', { socket })))
    .registerScoped('api', (deps) => deps.client)
    .createScope();
  expect(() => scope.resolve('api')).toThrow(/async/);
  await scope.release();
  await scope.dispose();
  expect(closed).toEqual(['client', 'socket']);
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
    .registerTransient('current', async ({ session }) => flush().then(() => session))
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

it.each(['registerSingleton', 'registerScoped'])(
  'keeps what %s built while a failed build was being released',
  async (method) => {
    let isDown = true;
    const init = () => {
      if (isDown) throw new Error('down');
    };
    const scope = new Container()[method]('db', () => ({}), { init, dispose: () => flush() }).createScope();
    expect(() => scope.resolve('db')).toThrow('down');
    isDown = false;
    const db = scope.resolve('db');
    await flush();
    await flush();
    expect(scope.resolve('db')).toBe(db);
  },
);
