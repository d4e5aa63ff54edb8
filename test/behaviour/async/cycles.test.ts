import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { expectRejection, flush, gate, LIFETIMES, rejectionOf, stateOf } from '../support.js';

describe.each(LIFETIMES)('an async cycle in %s', (method) => {
  it('is an error when it is declared', async () => {
    const scope = new Container()
      [method]('a', async ({ b }) => b)
      [method]('b', async ({ a }) => a)
      .createScope();
    await Promise.all([
      expectRejection(scope.resolveAsync('a'), 'CIRCULAR_DEPENDENCY', ['a', 'b', 'a']),
      expectRejection(scope.resolveAsync('b'), 'CIRCULAR_DEPENDENCY'),
    ]);
  });

  it('is an error when it is asked for before the first await', async () => {
    const app = new Container()
      [method]('a', async ({ container }) => container.resolveAsync('b'))
      [method]('b', async ({ container }) => container.resolveAsync('a'));
    await expectRejection(app.createScope().resolveAsync('a'), 'CIRCULAR_DEPENDENCY', ['a', 'b', 'a']);
  });

  it.each([[['a']], [['a', 'b']]])(
    'is an error when its providers first wait for a dependency, from %j',
    async (keys) => {
      const slow = gate();
      const scope = new Container()
        .registerSingleton('slow', () => slow.promise)
        [method]('a', async ({ slow, container }) => container.resolveAsync('b'))
        [method]('b', async ({ slow, container }) => container.resolveAsync('a'))
        .createScope();
      const errors = Promise.all(keys.map((key) => rejectionOf(scope.resolveAsync(key))));
      slow.open();
      expect(await stateOf(errors)).toBe('fulfilled');
      expect((await errors).map(({ code }) => code)).toEqual(keys.map(() => 'CIRCULAR_DEPENDENCY'));
    },
  );

  it('is an error when it is read from a deps object after an await', async () => {
    const app = new Container()[method]('a', async (deps) => (await null, deps.b))[method]('b', ({ a }) => a);
    const error = await rejectionOf(app.createScope().resolveAsync('b'));
    expect(['CIRCULAR_DEPENDENCY', 'NOT_READY']).toContain(error.code);
  });
});

it('sees no cycle when a provider starts, without waiting, a build that needs it', async () => {
  let background;
  const app = new Container()
    .registerSingleton('db', async ({ container }) => {
      await null;
      background = container.resolveAsync('cache');
      return 'db';
    })
    .registerSingleton('cache', ({ db }) => db);
  await app.resolveAsync('db');
  expect(await background).toBe('db');
});

it('names the whole cycle when a build joins one that waits for it', async () => {
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('hen', ({ ready, container }) => container.resolveAsync('nest'))
    .registerSingleton('nest', ({ egg }) => egg)
    .registerSingleton('egg', ({ hen }) => hen);
  const [fromEgg, fromHen] = [app.resolveAsync('egg'), app.resolveAsync('hen')];
  await expectRejection(fromEgg, 'CIRCULAR_DEPENDENCY', ['egg', 'hen', 'nest', 'egg']);
  await expectRejection(fromHen, 'CIRCULAR_DEPENDENCY');
});

it('names every link of an async cycle between two callers', async () => {
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('a', ({ ready, container }) => container.resolveAsync('b'))
    .registerSingleton('b', ({ c }) => c)
    .registerSingleton('c', ({ ready, container }) => container.resolveAsync('d'))
    .registerSingleton('d', ({ a }) => a);
  const builds = [app.resolveAsync('a'), app.resolveAsync('c')];
  await Promise.all(builds.map((each) => expectRejection(each, 'CIRCULAR_DEPENDENCY', ['a', 'b', 'c', 'd', 'a'])));
});

it('finds no cycle when a build that others have joined joins another', async () => {
  const slow = gate();
  const app = new Container()
    .registerSingleton('ready', async () => 1)
    .registerSingleton('db', () => slow.promise)
    .registerSingleton('api', ({ ready, container }) => container.resolveAsync('db'));
  const builds = ['db', 'api', 'api'].map((key) => app.resolveAsync(key));
  await flush();
  slow.open('db');
  expect(await Promise.all(builds)).toEqual(['db', 'db', 'db']);
});
