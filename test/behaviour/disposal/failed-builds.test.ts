import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import {
  expectRejection,
  flush,
  gate,
  ledger,
  recorder,
  rejectionOf,
  schemaOf,
  stateOf,
  thrownBy,
} from '../support.js';

const failure = new Error('init failed');
const stuck = new Error('stuck');

const init = () => {
  throw failure;
};

describe('a service whose init fails', () => {
  it('is released as failed, before resolveAsync rejects', async () => {
    const closing = gate();
    const dispose = vi.fn(() => closing.promise);
    const building = new Container().registerSingleton('db', () => 'db', { init, dispose }).resolveAsync('db');
    expect(await stateOf(building)).toBe('pending');
    expect(dispose.mock.calls).toEqual([['db', { failed: true, error: failure }]]);
    closing.open();
    expect(await rejectionOf(building)).toBe(failure);
  });

  it('makes resolve throw at once, and dispose wait for its release', async () => {
    const closing = gate();
    const app = new Container().registerSingleton('db', () => 'db', { init, dispose: () => closing.promise });
    expect(thrownBy(() => app.resolve('db'))).toBe(failure);
    const disposing = app.dispose();
    expect(await stateOf(disposing)).toBe('pending');
    closing.open();
    await disposing;
  });

  it('is stopped before it is released', async () => {
    const { released, make } = ledger();
    const app = new Container().registerSingleton('server', () => make('server'), {
      init,
      stop: async () => released.push('stop'),
    });
    await rejectionOf(app.resolveAsync('server'));
    expect(released).toEqual(['stop', 'server1']);
  });

  it.each([
    [
      'throws',
      () => {
        throw stuck;
      },
    ],
    ['rejects', () => Promise.reject(stuck)],
  ])('keeps its own error when its disposer %s, which dispose then reports', async (_, dispose) => {
    const app = new Container().registerSingleton('db', () => 'db', { init, dispose });
    expect(await rejectionOf(app.resolveAsync('db'))).toBe(failure);
    expect((await expectRejection(app.dispose(), 'DISPOSE_FAILED')).errors).toEqual([stuck]);
  });
});

it("releases an async provider's service when an interceptor fails after starting it", async () => {
  const { released, make } = ledger();
  const app = new Container().registerSingleton('db', async () => make('db')).intercept((_, next) => (next(), init()));
  expect(await rejectionOf(app.resolveAsync('db'))).toBe(failure);
  await app.dispose();
  expect(released).toEqual(['db1']);
});

it('releases what a provider made when its schema gives a copy', async () => {
  const { released, make } = ledger();
  const schema = schemaOf(({ id }) => ({ value: { id } }));
  const app = await new Container().registerSingleton('db', () => make('db'), { schema }).start();
  expect(app.resolve('db')).toEqual({ id: 'db1' });
  await app.dispose();
  expect(released).toEqual(['db1']);
});

it('keeps a message short, and errors whole, when many things fail', async () => {
  const app = new Container();
  for (let index = 0; index < 200; index++)
    app.registerSingleton(`s${index}`, () => 1, { dispose: () => Promise.reject(index) });
  const error = await expectRejection((await app.start()).dispose(), 'DISPOSE_FAILED');
  expect(error.errors).toHaveLength(200);
  expect(error.message.length).toBeLessThan(1000);
});

it('awaits stop before it releases a singleton whose init failed', async () => {
  const stopping = gate();
  const dispose = vi.fn();
  const init = () => Promise.reject(new Error('No port'));
  const app = new Container().registerSingleton('server', () => ({ dispose }), { init, stop: () => stopping.promise });
  const failing = app.resolveAsync('server');
  expect(await stateOf(failing)).toBe('pending');
  expect(dispose).not.toHaveBeenCalled();
  stopping.open();
  await expect(failing).rejects.toThrow('No port');
  expect(dispose).toHaveBeenCalledOnce();
});

it('releases a transient that is read for a singleton whose build has already failed', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerTransient('socket', () => closable('socket'))
    .registerTransient('client', (deps) => flush().then(() => closable('client', { socket: deps.socket })))
    .registerSingleton('api', (deps) => deps.client);
  await expect(app.resolveAsync('api')).rejects.toMatchObject({ code: 'NOT_READY' });
  await app.dispose();
  expect(closed).toEqual(['client', 'socket']);
});

it('keeps open, through release(), what a service needs while it is released after a failed init', async () => {
  const { closed, closable } = recorder();
  const app = new Container()
    .registerSingleton('db', () => closable('db'))
    .registerSingleton('repo', ({ db }) => ({ db }), {
      init: () => {
        throw new Error('no schema');
      },
      dispose: () => flush().then(() => closed.push('repo')),
    });
  expect(() => app.resolve('repo')).toThrow('no schema');
  await app.release('db');
  await app.dispose();
  expect(closed).toEqual(['repo', 'db']);
});

it("gives an opaque reader a synchronous service's own error while that service is slowly released", async () => {
  const app = new Container()
    .registerSingleton('db', () => ({}), {
      init: () => {
        throw new Error('no schema');
      },
      dispose: () => flush(),
    })
    .registerSingleton('repo', (deps) => deps.db);
  await expect(app.resolveAsync(['db', 'repo'])).rejects.toThrow('no schema');
  await app.dispose();
});
