import { Container, lazy } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { flush, ledger } from '../support.js';

it('starts an opaque singleton after a later one that it is known to need', async () => {
  const app = await new Container()
    .registerSingleton('first', (deps) => deps.source, { inject: { source: 'second' } })
    .registerSingleton('second', async (deps) => 'settled')
    .start();
  expect(app.resolve('first')).toBe('settled');
});

it('starts opaque singletons in registration order when an earlier singleton needs a later one', async () => {
  const app = await new Container()
    .registerSingleton('api', ({ repo }) => repo)
    .registerSingleton('db', async (deps) => 'connected')
    .registerSingleton('repo', (deps) => deps.db)
    .start();
  expect(app.resolve('api')).toBe('connected');
});

describe('singletons in a lazy cycle', () => {
  it('are all started, the first registered first', async () => {
    const { built, make } = ledger();
    await new Container()
      .registerSingleton('hen', () => make('hen'), [lazy('chick')])
      .registerSingleton('egg', () => make('egg'), [lazy('hen')])
      .registerSingleton('chick', () => make('chick'), [lazy('egg')])
      .start();
    expect(built).toEqual(['hen1', 'egg1', 'chick1']);
  });

  it('wait for what any of them may call, and are waited for', async () => {
    const app = await new Container()
      .registerSingleton('farm', (getHen) => getHen(), [lazy('hen')])
      .registerSingleton('hen', async (getEgg, getFeed) => getFeed(), [lazy('egg'), lazy('feed')])
      .registerSingleton('egg', (getHen) => getHen, [lazy('hen')])
      .registerSingleton('feed', async () => 'corn')
      .start();
    expect(app.resolve('farm')).toBe('corn');
  });

  it('leave an opaque one to the last', async () => {
    const app = await new Container()
      .registerSingleton('hen', (getEgg) => getEgg, [lazy('egg')])
      .registerSingleton('egg', (deps) => deps.feed, { inject: { getHen: lazy('hen') } })
      .registerSingleton('feed', async () => 'corn')
      .start();
    expect(app.resolve('egg')).toBe('corn');
  });
});

it('settles what a constructor gets from lazy, though it is registered later', async () => {
  const app = await new Container()
    .registerSingleton('api', (getDb, url) => getDb(), [lazy('db'), 'url'])
    .registerSingleton('db', async () => 'db')
    .registerValue('url', 'db:')
    .start();
  expect(app.resolve('api')).toBe('db');
});

it('starts opaque singletons in registration order, through transients registered later', async () => {
  const { built, make } = ledger();
  const opaque = (name) => (deps) => make(name);
  await new Container()
    .registerSingleton('first', () => make('first'), ['helper'])
    .registerSingleton('second', opaque('second'))
    .registerSingleton('third', opaque('third'))
    .registerTransient('helper', (deps) => 1)
    .start();
  expect(built).toEqual(['first1', 'second1', 'third1']);
});

it('starts what takes the container after what is fully known, and before what is opaque', async () => {
  const { built, make } = ledger();
  await new Container()
    .registerSingleton('opaque', (deps) => make('opaque'))
    .registerSingleton('calling', ({ container }) => make('calling'))
    .registerSingleton('known', () => flush().then(() => make('known')))
    .start();
  expect(built).toEqual(['known1', 'calling1', 'opaque1']);
});

it('starts an opaque singleton whose known need is of an earlier wave', async () => {
  const app = await new Container()
    .registerValue('url', 'db:')
    .registerSingleton('db', async (deps) => deps.address, { inject: { address: 'url' } })
    .start();
  expect(app.resolve('db')).toBe('db:');
});
