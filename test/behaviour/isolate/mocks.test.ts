import { inspect } from 'node:util';
import { Container, isolate } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';

// test/external/mocks checks these mocks against the assertions of each test runner.

const wiring = new Container().registerSingleton('orders', ({ db }) => ({ db }));
const mockedDb = async () => (await isolate(wiring, 'orders', { mock: vi.fn })).mocks.db;

describe('a mocked service', () => {
  it('can be called, and called with new', async () => {
    const db = await mockedDb();
    db.mockReturnValueOnce('rows');

    expect(db('orders')).toBe('rows');
    expect(new db('url')).toBeTypeOf('object');
    expect(db.mock.calls).toEqual([['orders'], ['url']]);
  });

  it('makes each member once, to any depth, and calls it on its owner', async () => {
    const db = await mockedDb();

    db.user.find(1);

    expect(db.user.find).toBe(db.user.find);
    expect([db.user.find.mock.calls, db.user.save.mock.calls, db.user.mock.calls]).toEqual([[[1]], [], []]);
    expect(db.user.find.mock.contexts[0]).toBe(db.user);
  });

  it('leaves the names that every function has to the function', async () => {
    const db = await mockedDb();

    db.query.call(undefined, 1);
    db.query.apply(undefined, [2]);
    db.query.bind(undefined, 3)();

    expect(db.query.mock.calls).toEqual([[1], [2], [3]]);
    expect([db.query.name, db.length, `${db}`]).toEqual(['db.query', 0, expect.stringContaining('function')]);
  });

  it('keeps what a test assigns, under any name', async () => {
    const db = await mockedDb();
    db.user.find();

    Object.assign(db, { user: 'ada', name: 'primary', length: 2, size: 0 });

    expect([db.user, db.name, db.length, db.size]).toEqual(['ada', 'primary', 2, 0]);
  });

  it('is no promise and no iterable', async () => {
    const db = await mockedDb();

    expect(await db).toBe(db);
    expect([db.then, db.user.then, db[Symbol.iterator]]).toEqual([undefined, undefined, undefined]);
  });

  it('is no disposable, so a provider can hand it back', async () => {
    const app = new Container().registerScoped('orders', ({ db }) => db.user);
    const { mocks, dispose } = await isolate(app, 'orders', { mock: vi.fn });
    const { user } = mocks.db;
    user('before');

    await dispose();

    expect([Symbol.dispose in user, user[Symbol.dispose], user[Symbol.asyncDispose]]).toEqual([
      false,
      undefined,
      undefined,
    ]);
    expect([user.mock.calls, user.dispose.mock.calls]).toEqual([[['before']], []]);
  });

  it.each(['dispose', 'close', 'catch', 'inspect', 'calls', 'get', 'value'])('has a member called %s', async (name) => {
    const db = await mockedDb();
    db[name](1);
    expect(db[name]).toHaveBeenCalledExactlyOnceWith(1);
  });

  it('is printed and serialised without a call', async () => {
    const db = await mockedDb();

    expect(inspect({ db, find: db.user.find })).toMatch(/db\.user\.find/);
    expect(JSON.stringify({ db })).toBe('{}');
    expect([db.mock.calls, db.inspect.mock.calls]).toEqual([[], []]);
  });
});

it('makes no mock function for a service that the test never touches', async () => {
  const app = wiring.fork();
  for (let i = 0; i < 100; i++) app.registerSingleton(`service${i}`, () => ({}));
  const mock = vi.fn(() => vi.fn());

  await isolate(app, 'orders', { mock });

  expect(mock.mock.calls.length).toBeLessThan(5);
});

it('refuses an assignment to `mocks`, which the unit would never see', async () => {
  const { mocks } = await isolate(wiring, 'orders', { mock: vi.fn });
  expect(() => (mocks.db = {})).toThrow(TypeError);
});
