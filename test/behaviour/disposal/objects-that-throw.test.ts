import { Container, literal } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { gate, LIFETIMES, recorder, stateOf } from '../support.js';

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

const refuse = () => {
  throw new Error('not readable');
};
const withThrowingGetter = (name) => () => Object.defineProperty({}, name, { get: refuse });

const UNREADABLE = {
  'a revoked proxy': revoked,
  'a proxy that refuses every read': () => new Proxy({}, { get: refuse, has: refuse, getPrototypeOf: refuse }),
  'an object whose `then` throws': withThrowingGetter('then'),
  'an object whose `dispose` throws': withThrowingGetter('dispose'),
  'an object whose `Symbol.asyncDispose` throws': withThrowingGetter(Symbol.asyncDispose),
  'an object whose `constructor` throws': withThrowingGetter('constructor'),
};

async function expectToEnd(promise) {
  expect(await stateOf(promise)).not.toBe('pending');
}

describe.each(LIFETIMES)('a proxy from %s', (register) => {
  function wiring(options) {
    const { closed, closable } = recorder();
    const { proxy, revoke } = Proxy.revocable({ dispose: () => (closed.push('handle'), revoke()) }, {});
    const app = new Container()
      .registerSingleton('pool', () => closable('pool'))
      [register]('handle', ({ pool }) => (void pool, proxy), options)
      .registerScoped('user', ({ handle }) => closable('user', { handle }));
    return { app, closed, revoke };
  }

  it.each([
    ['detected disposer', undefined],
    ['dispose option', { dispose: (handle) => handle.dispose() }],
  ])('that its %s revokes is disposed cleanly, in order', async (_, options) => {
    const { app, closed } = wiring(options);
    app.createScope().resolve('user');

    await app.dispose();

    expect(closed).toEqual(['user', 'handle', 'pool']);
  });

  it('that is revoked during release() leaves the container usable', async () => {
    const { app, closed } = wiring();
    app.createScope().resolve('user');

    await app.release();
    app.resolve('pool');
    await app.dispose();

    expect(closed).toEqual(['user', 'handle', 'pool', 'pool']);
  });

  it('that was revoked earlier fails its own disposal only', async () => {
    const { app, closed, revoke } = wiring();
    app.createScope().resolve('user');
    revoke();

    await app.dispose().catch((error) => expect(error.code).toBe('DISPOSE_FAILED'));

    expect(closed.filter((name) => name !== 'handle')).toEqual(['user', 'pool']);
  });

  it.each([
    ['init hook', (revoke) => ({ init: () => void revoke() })],
    ['async init hook', (revoke) => ({ init: async () => void revoke() })],
  ])('that its %s revokes hangs nothing', async (_, optionsFor) => {
    const { app, closed, revoke } = wiring(optionsFor(() => revoke()));
    const scope = app.createScope();

    await expectToEnd(Promise.allSettled([scope.resolveAsync('user'), scope.resolveAsync('user')]));
    await expectToEnd(app.dispose());

    expect(closed.at(-1)).toBe('pool');
  });
});

describe.each(Object.entries(UNREADABLE))('%s', (_, make) => {
  it.each(LIFETIMES)('from %s hangs no other build, and no other container', async (register) => {
    const { closed, closable } = recorder();
    const [ready, connected] = [gate(), gate()];
    const app = new Container()
      .registerSingleton('pool', () => ready.promise)
      [register]('odd', ({ pool }) => (void pool, make()))
      .registerScoped('sound', ({ pool }) => closable('sound', { pool }));
    const other = new Container()
      .registerSingleton('db', () => connected.promise)
      .registerSingleton('repo', ({ db }) => db);
    const scope = app.createScope();
    const odd = Promise.allSettled([scope.resolveAsync(['odd']), scope.resolveAsync(['odd'])]);
    const sound = Promise.all([scope.resolveAsync('sound'), other.resolveAsync('repo')]);

    ready.open(closable('pool'));
    connected.open('db');

    await expectToEnd(odd);
    expect(await stateOf(sound)).toBe('fulfilled');
    await expectToEnd(app.dispose());
    expect(closed).toEqual(['sound', 'pool']);
  });

  it('can be a value, an override, a scope value or a literal', async () => {
    const object = make();
    const app = new Container()
      .declareScoped('given')
      .registerValue('value', object)
      .registerValue('overridden', 1)
      .override('overridden', object)
      .registerScoped('holder', (...all) => ({ all }), ['value', 'overridden', 'given', literal(object)]);

    const { all } = await app.withScope({ given: object }, (scope) => scope.resolve('holder'));
    await app.dispose();

    expect(all.map((each) => each === object)).toEqual([true, true, true, true]);
  });

  it('that a disposer throws is reported, and the rest is disposed', async () => {
    const { closed, closable } = recorder();
    const app = await new Container()
      .registerSingleton('pool', () => closable('pool'))
      .registerSingleton('repo', ({ pool }) => ({ pool }), { dispose: () => Promise.reject(make()) })
      .start();

    const code = await app.dispose().catch((error) => error.code);

    expect([code, closed]).toEqual(['DISPOSE_FAILED', ['pool']]);
  });

  it('that a provider throws fails start(), which disposes what it built', async () => {
    const { closed, closable } = recorder();
    const app = new Container()
      .registerSingleton('pool', () => closable('pool'))
      .registerSingleton('repo', ({ pool }) => (void pool, Promise.reject(make())));

    const code = await app.start().catch((error) => error.code);

    expect([code, closed]).toEqual(['START_FAILED', ['pool']]);
  });
});
