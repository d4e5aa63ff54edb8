import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, optional } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush, gate } from '../support.js';

const wiring = () =>
  new Container({ context: new AsyncLocalStorage() })
    .declareScoped('user')
    .registerScoped('trace', () => ({ id: 'trace' }))
    .registerTransient('span', () => ({ id: 'span' }))
    .registerScoped('audit', ({ trace }) => ({ trace }))
    .registerAlias('currentTrace', 'trace');

describe.each(['trace', 'span', 'audit', 'currentTrace'])('ambient(optional(%j)), when it was never built', (key) => {
  const reader = [(read) => ({ read }), [ambient(optional(key))]];

  it('gives a disposer undefined, so the commit after the read runs', async () => {
    const log = [];
    const app = wiring()
      .registerSingleton('reader', ...reader)
      .registerScoped('transaction', ({ reader }) => ({ dispose: () => void log.push(reader.read(), 'commit') }));

    await app.withScope((scope) => scope.resolve('transaction'));

    expect(log).toEqual([undefined, 'commit']);
  });

  it('gives an async disposer undefined after an await', async () => {
    const log = [];
    const app = wiring()
      .registerSingleton('reader', ...reader)
      .registerScoped('transaction', ({ reader }) => ({ dispose: () => flush().then(() => log.push(reader.read())) }));

    await app.withScope((scope) => scope.resolve('transaction'));

    expect(log).toEqual([undefined]);
  });

  it("gives a request's timer undefined while a disposer is running, and afterwards", async () => {
    const [timer, commit, later] = [gate(), gate(), gate()];
    const app = wiring()
      .registerSingleton('reader', ...reader)
      .registerScoped('transaction', () => ({ dispose: () => (timer.open(), commit.promise) }));
    const { read } = app.resolve('reader');
    let during, afterwards;

    const request = app.withScope((scope) => {
      scope.resolve('transaction');
      during = timer.promise.then(() => read());
      afterwards = later.promise.then(() => read());
    });
    await timer.promise;

    await expect(during).resolves.toBeUndefined();
    commit.open();
    await request;
    later.open();
    await expect(afterwards).resolves.toBeUndefined();
  });
});

it('lets a disposer read a scope value, and a service that is not yet disposed, through ambient(optional())', async () => {
  const log = [];
  const app = wiring().registerScoped('transaction', (trace, user, currentTrace) => ({ user, currentTrace }), {
    inject: ['trace', ambient(optional('user')), ambient(optional('trace'))],
    dispose: ({ user, currentTrace }) => void log.push(user(), currentTrace()),
  });

  await app.withScope({ user: 'ada' }, (scope) => scope.resolve('transaction'));

  expect(log).toEqual(['ada', { id: 'trace' }]);
});

it("doesn't hide the failure of a provider behind ambient(optional())", async () => {
  const app = wiring()
    .registerScoped('broken', () => {
      throw new Error('no trace header');
    })
    .registerSingleton('reader', (read) => ({ read }), [ambient(optional('broken'))]);

  await expect(app.withScope(() => app.resolve('reader').read())).rejects.toThrow('no trace header');
});
