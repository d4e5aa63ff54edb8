import { Container, literal, optional } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { isPlanRunning } from '../../../src/plans/settings.js';
import { coldAndWarm, expectThrow, fromSource, ledger, schemaOf, usePlanMode } from '../support.js';

// Both paths give the same services, so these tests ask the engine whether a plan called the provider.
describe('a second build leaves the general path out', () => {
  usePlanMode('auto');
  const isOnGeneralPath = () => !isPlanRunning();

  it.each([
    ['transients', (app) => app.registerTransient('top', ({ probe }) => probe)],
    ['scoped services', (app) => app.registerScoped('top', ({ probe }) => probe)],
    ['aliases', (app) => app.registerAlias('top', 'probe')],
    ['literals', (app) => app.registerTransient('top', (probe) => probe, ['probe', literal(1)])],
    ['optional keys', (app) => app.registerTransient('top', (probe) => probe, [optional('probe'), optional('ghost')])],
  ])('for %s', (_, wire) => {
    const app = wire(new Container().registerTransient('probe', () => isOnGeneralPath()));
    expect(coldAndWarm(() => app.createScope().resolve('top'))).toEqual([true, false, false, false]);
  });

  it('after a change that an open scope has outlived', () => {
    const app = new Container()
      .registerScoped('probe', () => isOnGeneralPath())
      .registerTransient('top', ({ probe }) => probe);
    const open = app.createScope();
    open.resolve('top');
    app.registerValue('unrelated', 1);
    open.resolve('top');
    expect(coldAndWarm(() => app.createScope().resolve('top'))).toEqual([true, false, false, false]);
  });
});

describe('a service that has been built many times', () => {
  it('meets an interceptor that is added later', () => {
    const app = new Container().registerTransient('job', () => 'job');
    coldAndWarm(() => app.resolve('job'));
    app.intercept((_, next) => `${next()}!`);
    expect(coldAndWarm(() => app.resolve('job'))).toEqual(['job!', 'job!', 'job!', 'job!']);
  });

  it('gets an optional key that is registered later', () => {
    const app = new Container().registerTransient('job', (log) => log, [optional('log')]);
    coldAndWarm(() => app.resolve('job'));
    expect(app.registerValue('log', 'log').resolve('job')).toBe('log');
  });

  it('gets an optional key that its first build registered', () => {
    const app = new Container();
    app.registerTransient('job', (log) => log ?? void app.registerValue('log', 'log'), [optional('log')]);
    expect(coldAndWarm(() => app.resolve('job'))).toEqual([undefined, 'log', 'log', 'log']);
  });

  describe.each([0, 1, 2, 3, 4, 5])('with %i needs', (count) => {
    const keys = [...'abcde'].slice(0, count);
    const wired = (provider, inject) => {
      const app = new Container().registerTransient('all', provider, inject);
      for (const key of keys) app.registerTransient(key, fromSource(`({ base }) => base + '${key}'`));
      return app.registerValue('base', '');
    };

    it.each([
      ['a function with a list', '(...got) => ({ got })', keys],
      ['a class with a list', 'class { constructor(...got) { this.got = got; } }', keys],
      ['a function with a pattern', `({ ${keys} }) => ({ got: [${keys}] })`, undefined],
      ['a class with a pattern', `class { constructor({ ${keys} }) { this.got = [${keys}]; } }`, undefined],
    ])('gives %s just those, in order', (_, source, inject) => {
      const app = wired(fromSource(source), inject);
      expect(coldAndWarm(() => app.resolve('all').got)).toEqual([keys, keys, keys, keys]);
    });

    it.each(keys)('shows the path through %s when its provider asks for a missing key', (culprit) => {
      let asks = false;
      const app = wired((...got) => got, keys);
      app.registerTransient(culprit, () => asks && app.resolve('ghost'), { replace: true });
      coldAndWarm(() => app.resolve('all'));
      asks = true;
      expectThrow(() => app.resolve('all'), 'MISSING_KEY', ['all', culprit, 'ghost']);
    });

    it('leaves its needs out of the path once its own provider runs', () => {
      let asks = false;
      const app = wired(() => asks && app.resolve('ghost'), keys);
      coldAndWarm(() => app.resolve('all'));
      asks = true;
      expectThrow(() => app.resolve('all'), 'MISSING_KEY', ['all', 'ghost']);
    });
  });

  it('reports a cycle whose halves were each built where the other was cached', () => {
    const app = new Container().registerScoped('hen', (egg) => ({ egg }), [optional('egg')]);
    const hasHen = app.createScope();
    hasHen.resolve('hen');
    app.registerScoped('egg', (chick) => ({ chick }), [optional('chick')]);
    const hasEgg = app.createScope();
    hasEgg.resolve('egg');
    app.registerScoped('chick', (hen) => ({ hen }), ['hen']);
    hasHen.resolve('egg');
    hasEgg.resolve('hen');
    expectThrow(() => app.createScope().resolve('hen'), 'CIRCULAR_DEPENDENCY', ['hen', 'egg', 'chick', 'hen']);
    expectThrow(() => app.createScope().resolve('chick'), 'CIRCULAR_DEPENDENCY', ['chick', 'hen', 'egg', 'chick']);
  });

  describe.each(['registerScoped', 'registerTransient'])('by %s is still released', (method) => {
    it.each([
      [
        'by its class',
        (close) => [
          class {
            dispose = close;
          },
        ],
      ],
      ['by the option of its class', (close) => [class {}, { dispose: close }]],
      ['by what its function returns', (close) => [() => ({ dispose: close })]],
    ])('%s', async (_, provide) => {
      const close = vi.fn();
      const app = new Container()[method]('tx', ...provide(close));
      coldAndWarm(() => app.createScope().resolve('tx'));
      await app.dispose();
      expect(close).toHaveBeenCalledTimes(4);
    });

    it('when only later results have a method', async () => {
      const { released, make } = ledger();
      let count = 0;
      const app = new Container()[method]('tx', () => (count++ ? make('tx') : {}));
      coldAndWarm(() => app.createScope().resolve('tx'));
      await app.dispose();
      expect(released).toHaveLength(3);
    });
  });

  it('is not built twice while its async build is in flight', async () => {
    const provider = vi.fn(() => ({}));
    const app = new Container().registerScoped('tx', provider.bind(undefined), []);
    coldAndWarm(() => app.createScope().resolve('tx'));
    provider.mockClear().mockResolvedValue('late');
    const scope = app.createScope();
    const building = scope.resolveAsync('tx');
    expectThrow(() => scope.resolve('tx'), 'NOT_READY');
    expect([await building, provider.mock.calls.length]).toEqual(['late', 1]);
  });

  it('is cached in its scope though its provider registers something', () => {
    const app = new Container();
    let registers = false;
    app.registerScoped('tx', () => (registers && app.registerValue(Symbol(), 1), {}));
    coldAndWarm(() => app.createScope().resolve('tx'));
    registers = true;
    const scope = app.createScope();
    expect(scope.resolve('tx')).toBe(scope.resolve('tx'));
  });

  it.each([0, 3])('nests 256 deep and no deeper, with %i other needs', (others) => {
    const app = new Container().registerScoped('s1', () => 1);
    const first = app.createScope();
    const padding = Array.from({ length: others }, () => literal(0));
    for (let i = 2; i <= 257; i++) app.registerScoped(`s${i}`, (below) => below + 1, [`s${i - 1}`, ...padding]);
    first.resolve(['s128', 's257']);
    expect(app.createScope().resolve('s256')).toBe(256);
    expectThrow(() => app.createScope().resolve('s257'), 'TOO_DEEP');
  });
});

describe('a build that the warm path leaves to the general one', () => {
  it('lets the disposer that follows a failed init resolve the same key', () => {
    const failure = new Error('No handshake.');
    const init = vi.fn();
    const spares = [];
    const app = new Container()
      .registerTransient('link', () => 'link', { init, dispose: () => spares.push(app.resolve('link')) })
      .registerTransient('repo', ({ link }) => link);
    coldAndWarm(() => app.resolve('repo'));
    for (const key of ['link', 'repo']) {
      init.mockImplementationOnce(() => {
        throw failure;
      });
      expect(() => app.resolve(key)).toThrow(failure);
    }
    expect(spares).toEqual(['link', 'link']);
  });

  it('gains no edge from what its schema resolves', () => {
    const schema = schemaOf((value) => (app.resolve('rules'), { value }));
    const app = new Container()
      .registerValue('rules', 1)
      .registerScoped('input', () => ({}), { schema })
      .registerScoped('handler', ({ input }) => input);
    app.createScope().resolve('handler');
    const scope = app.createScope();
    const input = scope.resolve('input');
    app.override('rules', 2);
    expect(scope.resolve('input')).toBe(input);
  });
});

it.each([0, 2])(
  'gives a scope with its own registrations what a provider overrides mid-build, after %i builds',
  (n) => {
    const change = vi.fn();
    const app = new Container()
      .registerSingleton('config', () => 'old')
      .registerTransient('reload', () => change())
      .registerTransient('top', (_, config) => config, ['reload', 'config']);
    const scope = app.createScope().registerValue('own', 1);
    for (let i = 0; i < n; i++) scope.resolve('top');
    change.mockImplementationOnce(() => void app.override('config', 'new'));
    expect([scope.resolve('top'), scope.resolve('top')]).toEqual(['new', 'new']);
  },
);
