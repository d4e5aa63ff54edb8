import { Container, literal, optional } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, expectThrow, ledger } from './support.js';

// Both paths give the same services, so only the call stack shows, without timing, that the fast one is still taken.
describe('a second build leaves the general path out', () => {
  function isOnGeneralPath() {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 100;
    const { stack } = new Error();
    Error.stackTraceLimit = limit;
    return /engine[\\/]build\.ts/.test(stack);
  }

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

  it('still destructures more than three names', () => {
    const app = new Container().registerTransient('all', ({ a, b, c, d }) => a + b + c + d);
    for (const key of 'abcd') app.registerValue(key, key);
    expect(coldAndWarm(() => app.resolve('all'))).toEqual(['abcd', 'abcd', 'abcd', 'abcd']);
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
