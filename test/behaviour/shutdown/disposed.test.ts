import { AsyncLocalStorage } from 'node:async_hooks';
import { Container, lazy, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import {
  coldAndWarm,
  expectError,
  expectRejection,
  expectThrow,
  flush,
  gate,
  ledger,
  rejectionOf,
  stateOf,
  thrownBy,
} from '../support.js';

describe.each(['registerSingleton', 'registerScoped'])('a %s disposer', (method) => {
  it('can read what is not yet released, but nothing released or new', async () => {
    const { built, make } = ledger();
    let seen;
    const app = new Container()
      .registerValue('value', 1)
      .registerTransient('job', () => 'job')
      [method]('open', () => make('open'))
      [method]('closed', () => make('closed'))
      [method]('unbuilt', () => make('unbuilt'))
      [method]('reader', (deps) => ({
        dispose() {
          seen = [
            deps.value,
            deps.open.id,
            ...['closed', 'unbuilt', 'job'].map((key) => thrownBy(() => deps[key]).code),
          ];
        },
      }));
    const owner = method === 'registerScoped' ? app.createScope() : app;
    coldAndWarm(() => owner.resolve(['job', 'open', 'reader', 'closed']));
    await owner.dispose();
    expect(seen).toEqual([1, 'open1', 'DISPOSED', 'DISPOSED', 'DISPOSED']);
    expect(built).toEqual(['open1', 'closed1']);
  });
});

describe('failures during disposal', () => {
  it('do not stop it, and are all reported', async () => {
    const { released, make } = ledger();
    const errors = ['stop', 'scope', 'async', 'sync'].map((message) => new Error(message));
    const app = await new Container()
      .registerSingleton('first', () => make('first'))
      .registerSingleton('sync', () => ({
        dispose() {
          throw errors[3];
        },
      }))
      .registerSingleton('async', () => ({}), { dispose: () => Promise.reject(errors[2]) })
      .registerSingleton('server', () => make('server'), { stop: () => Promise.reject(errors[0]) })
      .registerScoped('tx', () => ({}), { dispose: () => Promise.reject(errors[1]) })
      .start();
    app.createScope().resolve('tx');

    const error = await expectRejection(app.dispose(), 'DISPOSE_FAILED');
    expect(error.errors).toEqual(errors);
    expect(released).toEqual(['server1', 'first1']);
    expect(await rejectionOf(app.dispose())).toBe(error);
  });
});

it('reports the failure of a scope that was already disposing to its own caller alone', async () => {
  const closing = gate();
  const app = new Container().registerScoped('tx', () => ({ dispose: () => closing.promise }));
  const scope = app.createScope();
  scope.resolve('tx');
  const both = Promise.allSettled([scope.dispose(), app.dispose()]);
  await flush();
  closing.fail(new Error('stuck'));
  expect((await both).map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
});

describe('a second call of dispose', () => {
  it('waits for the first, and releases nothing more', async () => {
    const [closing, outcomes] = [gate(), []];
    const dispose = (_, { failed }) => (outcomes.push(failed), closing.promise);
    const app = await new Container().registerSingleton('db', () => ({}), { dispose }).start();
    const [first, second] = [app.dispose(), app.dispose({ error: new Error('late') })];
    expect(await stateOf(second)).toBe('pending');
    closing.open();
    await Promise.all([first, second, app[Symbol.asyncDispose]()]);
    expect(outcomes).toEqual([false]);
  });

  it('releases nothing twice when a disposer makes it', async () => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('db', () => make('db'), {
      dispose: (db) => void (db.dispose(), app.dispose()),
    });
    await app.start();
    await app.dispose();
    expect(released).toEqual(['db1']);
  });
});

it('disposes through Symbol.asyncDispose', async () => {
  const { released, make } = ledger();
  const app = await new Container().registerSingleton('db', () => make('db')).start();
  await app[Symbol.asyncDispose]();
  expect(released).toEqual(['db1']);
});

it('leaves the parent and siblings of a disposed scope working', async () => {
  const { released, make } = ledger();
  const app = new Container().registerScoped('tx', () => make('tx'));
  const scopes = coldAndWarm(() => app.createScope());
  for (const scope of scopes) scope.resolve('tx');
  await scopes[1].dispose();
  await scopes[3].dispose();
  expect([scopes[0].resolve('tx').id, app.createScope().resolve('tx').id]).toEqual(['tx1', 'tx5']);
  await app.dispose();
  expect([released.slice(0, 2), released.slice(2).sort()]).toEqual([
    ['tx2', 'tx4'],
    ['tx1', 'tx3', 'tx5'],
  ]);
});

describe.each([
  ['a disposed container', (app) => [app, app]],
  ['a disposed scope', (app) => Array(2).fill(app.createScope())],
  ['a scope nested in a disposed container', (app) => [app, app.createScope().createScope()]],
  ['a scope nested in a disposed scope', (app, scope = app.createScope()) => [scope, scope.createScope()]],
])('%s', (_, choose) => {
  async function setUp() {
    const app = new Container({ context: new AsyncLocalStorage() })
      .registerValue('value', 1)
      .registerSingleton('db', () => ({}))
      .registerTransient('job', ({ value }) => value)
      .registerFactory('jobs', ({ value }) => value);
    const [disposed, used] = choose(app);
    const [get, jobs, deps] = [...used.resolve([lazy('db'), 'jobs']), used.export()];
    const kept = [get, () => jobs.create(), () => deps.db];
    coldAndWarm(() => [used.resolve(['value', 'db', 'job']), used.resolve('db'), kept.map((use) => use())]);
    await disposed.dispose();
    return { used, kept };
  }

  it('refuses every method but dispose', async () => {
    const { used } = await setUp();
    const provider = () => 1;
    const calls = [
      ...['value', 'db', 'job'].map((key) => ['resolve', key]),
      ...['registerSingleton', 'registerScoped', 'registerTransient', 'registerFactory'].map((name) => [
        name,
        'x',
        provider,
      ]),
      ...['export', 'keys', 'createScope', 'fork', 'restore', 'clear', 'validate', 'graph'].map((name) => [name]),
      ...['invoke', 'intercept', 'run'].map((name) => [name, provider]),
      ['registerValue', 'x', 1],
      ['registerInstance', new Map()],
      ['registerAlias', 'x', 'db'],
      ['register', { key: 'x', provider }],
      ['declareScoped', 'x'],
      ['has', 'db'],
      ['import', new Container()],
      ['override', 'db', 1],
      ['remove', 'db'],
      ['decorate', 'job', provider],
      ['rewire', 'job', { value: 'db' }],
    ];
    const codes = calls.map(([name, ...args]) => [name, thrownBy(() => used[name](...args)).code]);
    expect(codes).toEqual(calls.map(([name]) => [name, 'DISPOSED']));
    const promises = [used.resolveAsync('db'), used.start(), used.release(), used.withScope(provider)];
    for (const error of await Promise.all(promises.map(rejectionOf))) expectError(error, 'DISPOSED');
    await expect(used.dispose()).resolves.toBeUndefined();
  });

  it('refuses a lazy, a factory and a deps object that were kept', async () => {
    for (const use of (await setUp()).kept) expectThrow(use, 'DISPOSED');
  });
});

it('lets a disposer read aliases, factories and scope values, and names what it cannot build', async () => {
  let seen;
  const app = new Container()
    .declareScoped('user')
    .registerAlias('me', 'user')
    .registerFactory('jobs', () => 1)
    .registerScoped('mailer', () => ({}))
    .registerScoped('audit', ({ mailer }) => ({}))
    .registerAlias('log', 'audit')
    .registerScoped('tx', ({ container }) => ({
      dispose() {
        const error = expectThrow(() => container.resolve('log'), 'DISPOSED', ['log', 'audit']);
        seen = [...container.resolve(['me', optional('user'), 'jobs']), error.message];
      },
    }));
  await app.withScope({ user: 'Ada' }, (scope) => scope.resolve('tx'));
  expect(seen).toEqual([
    'Ada',
    'Ada',
    { create: expect.any(Function) },
    expect.stringContaining(`so it can't give "audit"`),
  ]);
});

describe('while a container releases', () => {
  it('a scope that it does not know of builds nothing, however often it is asked', async () => {
    const closing = gate();
    const app = new Container()
      .registerValue('pool', 1, { dispose: () => closing.promise })
      .registerTransient('job', () => ({}));
    const scope = app.createScope();
    scope.resolve(['job', 'job']);
    const disposing = app.dispose();
    await flush();
    for (const container of [scope, scope, app, app]) expectThrow(() => container.resolve('job'), 'DISPOSED');
    closing.open();
    await disposing;
  });

  it('a scope that has ended stays disposed', async () => {
    const closing = gate();
    const app = new Container().registerValue('pool', 1, { dispose: () => closing.promise });
    const scope = await app.withScope((scope) => scope);
    const disposing = app.dispose();
    expectThrow(() => scope.resolve('pool'), 'DISPOSED');
    closing.open();
    await disposing;
  });
});
