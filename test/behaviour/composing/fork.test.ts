import { Container, literal } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectThrow, ledger } from '../support.js';

describe('fork', () => {
  it('copies registrations, overrides, decorators, rewirings and interceptors', () => {
    const app = new Container()
      .declareScoped('user')
      .registerValue('url', 'real')
      .registerScoped('db', ({ url, port, user }) => [url, port, user])
      .override('url', 'mock')
      .rewire('db', { port: literal(1) })
      .decorate('db', (db) => [...db, 'decorated'])
      .intercept((_, next) => [...next(), 'intercepted']);
    expect(app.fork().createScope({ user: 'a' }).resolve('db').sort()).toEqual([
      1,
      'a',
      'decorated',
      'intercepted',
      'mock',
    ]);
    expect(app.fork().restore().resolve('url')).toBe('real');
  });

  it('is unstarted, and lives and ends apart from the original', async () => {
    const { released, make } = ledger();
    const app = await new Container().registerSingleton('db', async () => make('db')).start();
    const [first, second] = [app.fork(), app.fork()];
    expectThrow(() => first.resolve('db'), 'NOT_READY', ['db']);
    await (await first.start()).dispose();
    expect([released, app.resolve('db').id]).toEqual([['db2'], 'db1']);
    await app.dispose();
    expect((await second.start()).resolve('db').id).toBe('db3');
  });

  it.each([
    ['register', (app) => app.registerValue('port', 1)],
    ['replace', (app) => app.registerValue('url', 'other', { replace: true })],
    ['override', (app) => app.override('url', 'other')],
    ['restore', (app) => app.restore()],
    ['decorate', (app) => app.decorate('db', () => 'other')],
    ['rewire', (app) => app.rewire('db', { url: literal('other') })],
    ['intercept', (app) => app.intercept(() => 'other')],
    ['remove', (app) => app.remove('url')],
    ['clear', (app) => app.clear()],
  ])('does not let %s leak in either direction', (_, change) => {
    for (const changed of [0, 1]) {
      const app = new Container()
        .registerValue('url', 'real')
        .registerTransient('db', ({ url, mock, port = 80 }) => [url, mock, port])
        .override('mock', true)
        .decorate('db', (db) => db)
        .intercept((_, next) => next());
      const pair = [app, app.fork()];
      change(pair[changed]);
      expect(pair[1 - changed].resolve('db')).toEqual(['real', true, 80]);
    }
  });
});

it("forks a scope with its values and its parents' registrations, and none of their instances", async () => {
  const { released, make } = ledger();
  const app = new Container()
    .declareScoped('user')
    .registerSingleton('db', () => make('db'))
    .registerScoped('tx', ({ db }) => make('tx'));
  const scope = app.createScope({ user: 'a' }).registerValue('own', 1);
  scope.resolve('tx');
  const fork = scope.fork();
  expect([...fork.resolve(['user', 'own']), fork.resolve('tx').id]).toEqual(['a', 1, 'tx2']);
  await fork.dispose();
  expect([released, scope.resolve('db').id]).toEqual([['tx2', 'db2'], 'db1']);
});
