import { Container, lazy, literal } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { coldAndWarm, expectRejection, expectThrow, ledger, LIFETIMES, thrownBy } from '../support.js';

describe('has, keys and size', () => {
  it('list registrations in order, and build nothing', () => {
    const { built, make } = ledger();
    const app = new Container()
      .registerSingleton('b', () => make('b'))
      .declareScoped('user')
      .registerAlias('a', 'b');
    expect([app.keys(), app.size, app.has('user'), app.has('ghost')]).toEqual([['b', 'user', 'a'], 3, true, false]);
    app.keys().length = 0;
    expect([app.size, built]).toEqual([3, []]);
  });

  it("include a scope's parents, and a shadowed key once", () => {
    const app = new Container().registerValue('a', 1).registerValue('b', 1);
    const scope = app.createScope().registerValue('b', 2).registerValue('c', 2);
    expect([scope.keys(), scope.size, scope.has('a')]).toEqual([['a', 'b', 'c'], 3, true]);
    expect([app.keys(), app.has('c')]).toEqual([['a', 'b'], false]);
  });
});

describe('the built-in Container key', () => {
  it('is neither listed nor counted', () => {
    const app = new Container();
    expect(app.resolve(Container)).toBe(app);
    expect(app.resolve('container')).toBe(app);
    expect([app.keys(), app.size, Object.keys(app.export())]).toEqual([[], 0, []]);
  });

  it('is whichever container builds the service', () => {
    const app = new Container();
    for (const method of LIFETIMES) app[method](method, ({ container }) => container);
    app.registerTransient('listed', (got) => got, [Container]);
    coldAndWarm(() => {
      const scope = app.createScope();
      expect(scope.resolve('registerSingleton')).toBe(app);
      for (const key of ['registerScoped', 'registerTransient', 'listed']) expect(scope.resolve(key)).toBe(scope);
      expect(app.resolve('registerTransient')).toBe(app);
    });
  });

  it('puts a nested resolve in the path', () => {
    let wanted = 'here';
    const app = new Container()
      .registerValue('here', 1)
      .registerTransient('inner', ({ container }) => container.resolve(wanted))
      .registerTransient('outer', () => app.resolve('inner'));
    coldAndWarm(() => expect(app.resolve('outer')).toBe(1));
    wanted = 'ghost';
    coldAndWarm(() => expectThrow(() => app.resolve('outer'), 'MISSING_KEY', ['outer', 'inner', 'ghost']));
    wanted = 'outer';
    coldAndWarm(() => expectThrow(() => app.resolve('outer'), 'CIRCULAR_DEPENDENCY', ['outer', 'inner', 'outer']));
  });

  it('finds a cycle that runs through two containers', () => {
    const left = new Container().registerSingleton('a', () => right.resolve('b'));
    const right = new Container().registerSingleton('b', () => left.resolve('a'));
    expectThrow(() => left.resolve('a'), 'CIRCULAR_DEPENDENCY', ['a', 'b', 'a']);
  });

  it('sees no cycle in the same key of another container', () => {
    const shared = new Container().registerSingleton('db', () => 'shared');
    const app = new Container().registerSingleton('db', () => shared.resolve('db'));
    expect(app.resolve('db')).toBe('shared');
    expect(
      app
        .createScope()
        .registerScoped('db', () => `${app.resolve('db')}!`)
        .resolve('db'),
    ).toBe('shared!');
  });

  it('sees no cycle when a scoped service asks a nested scope for its own key', () => {
    const app = new Container()
      .declareScoped('depth')
      .registerScoped('tree', ({ depth, container }) =>
        depth ? [container.createScope({ depth: depth - 1 }).resolve('tree')] : 'leaf',
      );
    coldAndWarm(() => expect(app.createScope({ depth: 2 }).resolve('tree')).toEqual([['leaf']]));
  });

  it('keeps the path right after a provider catches a nested failure', () => {
    const app = new Container()
      .registerTransient('broken', ({ ghost }) => ghost)
      .registerTransient('tolerant', ({ container }) => thrownBy(() => container.resolve('broken')).path)
      .registerTransient('top', (a, b) => b, ['tolerant', 'broken']);
    coldAndWarm(() => {
      expect(app.resolve('tolerant')).toEqual(['tolerant', 'broken', 'ghost']);
      expectThrow(() => app.resolve('top'), 'MISSING_KEY', ['top', 'broken', 'ghost']);
    });
  });
});

describe('invoke', () => {
  const base = () => new Container().registerValue('port', 80).registerValue('devPort', 3000);

  it('builds a class or calls a function, and registers nothing', () => {
    class Server {
      constructor({ port }) {
        this.port = port;
      }
    }
    const app = base();
    expect(app.invoke(Server)).toStrictEqual(new Server({ port: 80 }));
    expect(app.invoke(Server)).not.toBe(app.invoke(Server));
    expect(app.invoke((deps) => deps.port)).toBe(80);
    expect(app.size).toBe(2);
  });

  it('takes a list or a map', () => {
    expect(base().invoke((a, b) => [a, b], ['port', literal(1)])).toEqual([80, 1]);
    expect(base().invoke(({ port }) => port, { port: 'devPort' })).toBe(3000);
  });

  it('returns the promise of an async function', async () => {
    await expect(base().invoke(async ({ port }) => port)).resolves.toBe(80);
  });

  it('uses the scope that it is called on', () => {
    const app = base().declareScoped('user');
    const who = ({ user }) => user;
    coldAndWarm((user) => expect(app.createScope({ user }).invoke(who)).toBe(user));
    expect(expectThrow(() => app.invoke(who), 'SCOPE_REQUIRED').key).toBe('user');
  });
});

describe.each(LIFETIMES)('a cycle in %s', (method) => {
  it.each([
    ['destructuring', (next) => [{ a: ({ a }) => a, b: ({ b }) => b, c: ({ c }) => c }[next]]],
    ['lists', (next) => [(got) => got, [next]]],
    ['opaque providers', (next) => [(deps) => deps[next]]],
    ['nested resolves', (next) => [({ container }) => container.resolve(next)]],
  ])('through %s is reported with its whole path', async (_, needing) => {
    const app = new Container().registerValue('fine', 1);
    for (const [key, next] of [
      ['entry', 'a'],
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'a'],
    ])
      app[method](key, ...needing(next));
    const scope = app.createScope();
    coldAndWarm(() => {
      expectThrow(() => scope.resolve('entry'), 'CIRCULAR_DEPENDENCY', ['entry', 'a', 'b', 'c', 'a']);
      expectThrow(() => scope.resolve('b'), 'CIRCULAR_DEPENDENCY', ['b', 'c', 'a', 'b']);
    });
    await expectRejection(scope.resolveAsync('a'), 'CIRCULAR_DEPENDENCY', ['a', 'b', 'c', 'a']);
    expect(scope.resolve('fine')).toBe(1);
  });

  it('of one service is reported', () => {
    const scope = new Container()[method]('self', ({ self }) => self).createScope();
    expectThrow(() => scope.resolve('self'), 'CIRCULAR_DEPENDENCY', ['self', 'self']);
  });

  it('is not seen in a diamond', () => {
    const app = new Container()
      [method]('base', () => 1)
      [method]('left', ({ base }) => base)
      [method]('right', ({ base }) => base)
      [method]('top', ({ left, right }) => left + right);
    coldAndWarm(() => expect(app.createScope().resolve('top')).toBe(2));
  });
});

it('reports a cycle of aliases', () => {
  const app = new Container().registerAlias('a', 'b').registerAlias('b', 'a');
  expectThrow(() => app.resolve('a'), 'CIRCULAR_DEPENDENCY', ['a', 'b', 'a']);
});

describe('depth', () => {
  function chain(method, length, link = (next) => [(below) => below + 1, [next]]) {
    const app = new Container();
    for (let index = 1; index < length; index++) app[method](`s${index}`, ...link(`s${index + 1}`));
    return app[method](`s${length}`, () => 1);
  }

  it.each(LIFETIMES)('lets %s builds nest 256 deep and no deeper', (method) => {
    const [fits, tooLong] = [chain(method, 256), chain(method, 257)];
    coldAndWarm(() => {
      expect(fits.createScope().resolve('s1')).toBe(256);
      expect(expectThrow(() => tooLong.createScope().resolve('s1'), 'TOO_DEEP').path[0]).toBe('s1');
    });
    expect(tooLong.createScope().resolve('s2')).toBe(256);
  });

  it('holds the limit when the lower part of the chain is warm', () => {
    const app = chain('registerTransient', 300);
    coldAndWarm(() => expect(app.resolve('s100')).toBe(201));
    coldAndWarm(() => expectThrow(() => app.resolve('s1'), 'TOO_DEEP'));
  });

  it.each([
    ['lists', undefined],
    ['opaque providers', (next) => [(deps) => deps[next]]],
    ['lazy calls', (next) => [(get) => get(), [lazy(next)]]],
  ])('never overflows the stack on 10,000 %s', async (_, link) => {
    const app = chain('registerTransient', 10_000, link);
    expectThrow(() => app.resolve('s1'), 'TOO_DEEP');
    await expectRejection(app.resolveAsync('s1'), 'TOO_DEEP');
  });

  it('stops a service that opens scopes without end', () => {
    const app = new Container().registerScoped('loop', ({ container }) => container.createScope().resolve('loop'));
    expectThrow(() => app.createScope().resolve('loop'), 'TOO_DEEP');
  });

  it('starts, changes and disposes of a chain of 10,000 singletons', async () => {
    const app = await chain('registerSingleton', 10_000).start();
    expect(app.resolve('s1')).toBe(10_000);
    await app.override('s10000', 2).start();
    expect(app.resolve('s1')).toBe(10_001);
    await app.dispose();
  });
});

describe.each(LIFETIMES)('a failed %s build', (method) => {
  it('caches nothing, and keeps the dependencies that it finished', () => {
    const { built, make } = ledger();
    const failure = new Error('not yet');
    let failing = true;
    const app = new Container()
      .registerSingleton('db', () => make('db'))
      [method]('repo', ({ db }) => {
        if (failing) throw failure;
        return db.id;
      });
    const scope = app.createScope();
    coldAndWarm(() => expect(thrownBy(() => scope.resolve('repo'))).toBe(failure));
    failing = false;
    expect([scope.resolve('repo'), built]).toEqual(['db1', ['db1']]);
  });
});

it('finds a cycle that a factory closes during a build', () => {
  const app = new Container()
    .registerFactory('jobs', ({ worker }) => worker)
    .registerSingleton('worker', ({ jobs }) => jobs.create());
  expectThrow(() => app.resolve('worker'), 'CIRCULAR_DEPENDENCY', ['worker', 'jobs', 'worker']);
});
