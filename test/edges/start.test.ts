import { Container, lazy } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { expectRejection, flush, gate, ledger } from './support.js';

const refuse = () => Promise.reject(new Error('Refused'));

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

describe('a change while others are starting', () => {
  function starting() {
    const slow = gate();
    const provider = vi.fn();
    const app = new Container()
      .registerSingleton('slow', () => slow.promise)
      .registerValue('url', 'old')
      .registerSingleton('db', provider, ['slow', 'url']);
    return { app, provider, started: app.start(), open: slow.open };
  }

  it('may remove a singleton', async () => {
    const { app, provider, started, open } = starting();
    app.remove('db');
    open();
    await started;
    expect(provider).not.toHaveBeenCalled();
  });

  it('may replace a singleton, which is started', async () => {
    const { app, provider, started, open } = starting();
    app.registerSingleton('db', provider, { inject: ['url'], replace: true });
    open();
    await started;
    expect(provider).toHaveBeenCalledExactlyOnceWith('old');
  });

  it('may add a singleton, which a second call starts', async () => {
    const { app, started, open } = starting();
    const again = app.registerSingleton('cache', async () => 'cache').start();
    open();
    await Promise.all([started, again]);
    expect(app.resolve('cache')).toBe('cache');
  });
});

it('shares a failure with a third call, made after the first has ended', async () => {
  const slow = gate();
  const app = new Container();
  const first = app.start();
  const second = app.registerSingleton('db', () => slow.promise).start();
  await first;
  const third = app.start();
  slow.fail(new Error('Refused'));
  const [error, same] = await Promise.all([second, third].map((each) => expectRejection(each, 'START_FAILED')));
  expect(same).toBe(error);
});

describe('a failed start', () => {
  it('tells the disposers why', async () => {
    const dispose = vi.fn();
    const app = new Container()
      .registerSingleton('db', () => 'db', { dispose })
      .registerSingleton('api', refuse, ['db']);
    const { cause } = await expectRejection(app.start(), 'START_FAILED');
    expect(dispose).toHaveBeenCalledExactlyOnceWith('db', { failed: true, error: cause });
  });

  it('names the singleton whose build it had joined', async () => {
    const app = new Container().registerSingleton('db', () => flush().then(refuse));
    const building = app.resolveAsync('db').catch(() => {});
    await expectRejection(app.start(), 'START_FAILED', ['db']);
    await building;
  });

  it('keeps what was built earlier from a transient that it built too', async () => {
    const app = new Container()
      .registerTransient('id', () => ({}))
      .registerSingleton('early', ({ id }) => ({ id }))
      .registerSingleton('api', refuse, ['id']);
    const early = app.resolve('early');
    await expectRejection(app.start(), 'START_FAILED');
    expect(app.resolve('early')).toBe(early);
  });

  it("keeps an unrelated container's singleton that a provider asked for", async () => {
    const other = new Container().registerSingleton('pool', () => ({}));
    let pool;
    const app = new Container().registerSingleton('api', () => ((pool = other.resolve('pool')), refuse()));
    await expectRejection(app.start(), 'START_FAILED');
    expect(other.resolve('pool')).toBe(pool);
  });

  it("of a scope releases the parent's singletons that it built, after its own", async () => {
    const { released, make } = ledger();
    const scope = new Container()
      .registerSingleton('db', () => make('db'))
      .createScope()
      .registerSingleton('repo', ({ db }) => make('repo'))
      .registerSingleton('api', refuse, ['repo']);
    await expectRejection(scope.start(), 'START_FAILED');
    expect(released).toEqual(['repo1', 'db1']);
  });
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
