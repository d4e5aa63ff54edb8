import { inspect } from 'node:util';
import { Container, ContainerError, lazy, literal } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, fromSource, LIFETIMES, rejectionOf, thrownBy } from '../support.js';

describe('a ContainerError', () => {
  const app = new Container()
    .registerValue('database', 'hunter2')
    .registerSingleton(class UserRepo {})
    .registerSingleton('store', ({ databse }) => databse)
    .registerSingleton('api', ({ database, store }) => store);

  it('is an Error whose message gives the path and the nearest name', () => {
    const error = expectThrow(() => app.resolve('api'), 'MISSING_KEY', ['api', 'store', 'databse']);
    expect(error).toBeInstanceOf(Error);
    expect(error.name).toBe('ContainerError');
    expect(error.message).toMatch(/api\W+store\W+databse/);
    expect(error.message).toContain('database');
  });

  it.each([
    ['DATABASE', /database/],
    ['userRep', /userRepo/i],
  ])('suggests a name for %s', (key, nearest) => {
    expect(expectThrow(() => app.createScope().resolve(key), 'MISSING_KEY', [key]).message).toMatch(nearest);
  });

  it('suggests nothing far-fetched', () => {
    expect(thrownBy(() => app.resolve('zzzzzzzz')).message).not.toMatch(/database|store|api|repo/i);
  });

  it('is not what other errors are', () => {
    for (const other of [new Error('x'), { code: 'MISSING_KEY' }, null, undefined, 'text']) {
      expect(other instanceof ContainerError).toBe(false);
    }
  });

  it('is not an instance of its subclasses', () => {
    class Special extends ContainerError {}
    expect(thrownBy(() => app.resolve('ghost')) instanceof Special).toBe(false);
  });

  it('has a path of names, for class keys too, that later errors do not disturb', () => {
    class Mailer {}
    class Signup {}
    const wiring = new Container().registerTransient(Signup, [Mailer]);
    const errors = coldAndWarm(() => thrownBy(() => wiring.resolve(Signup)));
    thrownBy(() => wiring.resolve('ghost'));
    for (const { path } of errors) expect(path).toEqual(['Signup', 'Mailer']);
  });

  it('never holds a registered value', async () => {
    const wiring = app
      .fork()
      .declareScoped('user')
      .registerSingleton('db', (a, b) => 1, [literal('hunter2'), 'ghost']);
    const errors = [
      thrownBy(() => wiring.resolve('api')),
      thrownBy(() => wiring.resolve('db')),
      thrownBy(() => wiring.registerValue('database', 'hunter2')),
      thrownBy(() => wiring.registerValue('other', 'hunter2', { typo: true })),
      thrownBy(() => wiring.registerSingleton('other', 'hunter2')),
      thrownBy(() => wiring.registerInstance({ password: 'hunter2' })),
      thrownBy(() => wiring.createScope({ usr: 'hunter2' })),
      await rejectionOf(wiring.start()),
    ];
    for (const error of errors) expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });
});

describe.each(LIFETIMES)('what a %s provider throws', (method) => {
  it.each([[Object.freeze(Object.assign(new Error('Unauthorised'), { status: 401 }))], ['text'], [undefined], [null]])(
    'passes through unchanged as %o',
    async (thrown) => {
      const fail = () => {
        throw thrown;
      };
      const app = new Container()
        [method]('auth', fail)
        [method]('slowAuth', async () => fail())
        .registerTransient('page', ({ auth }) => auth)
        .registerTransient('slowPage', ({ slowAuth }) => slowAuth)
        .registerFactory('pages', ({ auth }) => auth);
      const scope = app.createScope();
      const uses = [
        () => scope.resolve('page'),
        () => scope.export().auth,
        scope.resolve(lazy('page')),
        () => scope.resolve('pages').create(),
      ];
      for (const use of uses) coldAndWarm(() => expect(thrownBy(use)).toBe(thrown));
      expect(await rejectionOf(app.withScope((each) => each.resolveAsync('slowPage')))).toBe(thrown);
    },
  );
});

describe('a lone parameter that gets the deps object by mistake', () => {
  const wire = (source) =>
    new Container().registerValue('config', { port: 80 }).registerSingleton('server', fromSource(source));

  it.each([
    '(config) => config.port',
    'config => config.port',
    'class { constructor(config) { this.port = config.port; } }',
  ])('gets the provider and both remedies named, for %s', (source) => {
    const app = wire(source);
    for (const { message } of [
      expectThrow(() => app.resolve('server'), 'MISSING_KEY', ['server', 'port']),
      app.validate()[0],
    ]) {
      expect(message).toContain('server');
      expect(message).toContain('{ config }');
      expect(message).toMatch(/\[['"]config['"]\]/);
    }
  });

  it.each(['(container) => container.resolve("config")', '(c) => c.resolve("config")'])(
    'suggests ({ container }) for %s',
    (source) => {
      const error = expectThrow(() => wire(source).resolve('server'), 'MISSING_KEY', ['server', 'resolve']);
      expect(error.message).toContain('({ container })');
    },
  );
});

describe('a class that is undefined because two modules import each other', () => {
  class Mailer {}

  it.each([
    ['the only argument', (app) => app.registerSingleton(undefined)],
    ['a key', (app) => app.registerScoped(undefined, Mailer)],
    ['the key of a value', (app) => app.registerValue(undefined, 1)],
    ['a provider', (app) => app.registerTransient('mailer', undefined)],
    ['the provider of a class key', (app) => app.registerSingleton(Mailer, undefined, [])],
    ['a list entry', (app) => app.registerSingleton(Mailer, [undefined])],
    ['a map entry', (app) => app.registerSingleton('x', (deps) => 1, { inject: { mailer: undefined } })],
    ['a definition', (app) => app.register({ key: 'mailer', provider: undefined })],
    ['a factory', (app) => app.registerFactory(undefined)],
    ['the target of an alias', (app) => app.registerAlias('mailer', undefined)],
    ['a lazy key', () => lazy(undefined)],
    ['a key to resolve', (app) => app.resolve(undefined)],
  ])('is explained as %s', (_, call) => {
    const app = new Container();
    const { message } = expectThrow(() => call(app), 'INVALID_ARGUMENT');
    expect(message).toMatch(/import/);
    expect(message).toMatch(/cycl|circular|each other/);
    expect(message).toMatch(/token/);
    expect(app.size).toBe(0);
  });
});

describe('changing a key that is not there', () => {
  const base = () => new Container().registerSingleton('mailer', ({ url = 1 }) => ({ url }));

  it.each([
    ['remove', (app) => app.remove('mailre')],
    ['decorate', (app) => app.decorate('mailre', () => 1)],
    ['rewire', (app) => app.rewire('mailre', { url: literal(2) })],
    ['replace', (app) => app.registerValue('mailre', 1, { replace: true })],
  ])('by %s is MISSING_KEY with the nearest name', (_, change) => {
    const app = base();
    const mailer = app.resolve('mailer');
    expect(expectThrow(() => change(app), 'MISSING_KEY', ['mailre']).message).toContain('mailer');
    expect(app.resolve('mailer')).toBe(mailer);
  });

  it('by release is a rejection', async () => {
    expect((await expectRejection(base().release('mailre'), 'MISSING_KEY', ['mailre'])).message).toContain('mailer');
  });
});

it('names the transient whose lazy closes a cycle after an await', async () => {
  const app = new Container()
    .registerTransient('helper', (getOwner) => ({ getOwner }), [lazy('owner')])
    .registerSingleton('owner', async ({ helper }) => {
      await undefined;
      return helper.getOwner();
    });
  await expect(app.resolveAsync('owner')).rejects.toMatchObject({ path: ['owner', 'helper', 'owner'] });
});
