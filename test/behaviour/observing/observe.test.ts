import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { advance, errorsOf, never, plain, sleep, throwing, useFakeClock, watch } from '../clock.js';
import { coldAndWarm, expectRejection, expectThrow, rejectionOf, schemaOf } from '../support.js';

useFakeClock();
const boom = new Error('boom');

/** Adds an observer that logs `'build db'` when a step begins, and `'build db ok'` or `'build db failed'` when it ends. */
function observed(container, log = []) {
  container.observe(({ phase, key }) => {
    log.push(`${phase} ${key}`);
    return ({ failed }) => void log.push(`${phase} ${key} ${failed ? 'failed' : 'ok'}`);
  });
  return log;
}

describe('an observer', () => {
  it('is added by a call that returns the container, and must be a function', () => {
    const app = new Container();
    expect(app.observe(() => {})).toBe(app);
    expectThrow(() => app.observe({}), 'INVALID_ARGUMENT');
  });

  it('is told of the beginning and the end of each phase', async () => {
    const app = new Container().registerSingleton('server', async () => ({ dispose() {} }), { start() {}, stop() {} });
    const log = observed(app);
    await (await app.start()).dispose();
    expect(log).toEqual(
      ['build', 'start', 'stop', 'dispose'].flatMap((phase) => [`${phase} server`, `${phase} server ok`]),
    );
  });

  it('gets names, as errors do, and the lifetime', () => {
    class Orders {
      constructor({ tx }) {}
    }
    const db = Symbol('db');
    const observer = vi.fn();
    const app = new Container()
      .registerSingleton(db, plain)
      .registerScoped('tx', plain, [db])
      .registerTransient(Orders);
    const { key: dbName } = expectThrow(() => new Container().resolve(db), 'MISSING_KEY');
    app.observe(observer).createScope().resolve(Orders);
    expect(observer.mock.calls).toEqual([
      [{ phase: 'build', key: dbName, lifetime: 'singleton', path: ['Orders', 'tx', dbName] }],
      [{ phase: 'build', key: 'tx', lifetime: 'scoped', path: ['Orders', 'tx'] }],
      [{ phase: 'build', key: 'Orders', lifetime: 'transient', path: ['Orders'] }],
    ]);
  });

  it('sees in a build the provider, schema, init and decorators, but not the wait for dependencies', async () => {
    const log = [];
    const step = (name) => async () => (await sleep(10), log.push(name), {});
    const app = new Container()
      .registerSingleton('db', step('db provider'))
      .registerSingleton('key', step('key provider'))
      .registerSingleton('repo', ({ db }) => step('provider')(), {
        schema: schemaOf((value) => (log.push('schema'), { value })),
        init: (_, { key }) => step('init')(),
      })
      .decorate('repo', (repo) => step('decorator')());
    observed(app, log);
    watch(app.resolveAsync('repo'));
    await advance(100);
    expect(log.slice(log.indexOf('build repo'))).toEqual([
      'build repo',
      'provider',
      'schema',
      'init',
      'decorator',
      'build repo ok',
    ]);
  });

  it('sees no step where nothing runs', async () => {
    const app = new Container().registerValue('port', 80).registerSingleton('db', plain).registerAlias('store', 'db');
    app.registerSingleton('mailer', plain).override('mailer', {}).resolve('db');
    const log = observed(app);
    app.resolve(['port', 'db', 'store', 'mailer']);
    await (await app.start()).dispose();
    expect(log).toEqual([]);
  });

  it('sees every build of a service that was built often before it was added, and rebuilds nothing', () => {
    const app = new Container()
      .registerSingleton('db', plain)
      .registerScoped('tx', ({ db }) => ({}))
      .registerTransient('repo', ({ tx }) => ({}));
    for (let i = 0; i < 100; i++) app.createScope().resolve('repo');
    const log = observed(app);
    coldAndWarm(() => {
      app.createScope().resolve('repo');
      expect(log.splice(0)).toEqual(['build tx', 'build tx ok', 'build repo', 'build repo ok']);
    });
  });

  it('sees the stop and disposal of what was built before it was added, in open scopes too', async () => {
    const app = await new Container()
      .registerSingleton('server', plain, { stop() {} })
      .registerScoped('tx', plain, { dispose() {} })
      .start();
    app.createScope().resolve('tx');
    const log = observed(app);
    await app.dispose();
    expect(log).toEqual(['stop server', 'stop server ok', 'dispose tx', 'dispose tx ok']);
  });

  it("sees the steps of a release() and of a failed start's rollback", async () => {
    const app = new Container().registerSingleton('db', plain, { dispose() {} });
    app.resolve('db');
    const log = observed(app);
    await app.release('db');
    await rejectionOf(app.registerSingleton('schema', ({ db }) => Promise.reject(boom)).start());
    expect(log.filter((line) => line.endsWith('ok'))).toEqual(['dispose db ok', 'build db ok', 'dispose db ok']);
  });

  describe.each([
    ['throws', throwing(boom)],
    ['rejects', async () => Promise.reject(boom)],
  ])('of a step that %s', (_, fail) => {
    it.each([
      ['build', [fail]],
      ['build', [plain, { init: fail }]],
      ['start', [plain, { start: fail }]],
      ['stop', [plain, { stop: fail }]],
      ['dispose', [plain, { dispose: fail }]],
    ])('gets the error of the %s', async (phase, registration) => {
      const ended = vi.fn();
      const app = new Container()
        .registerSingleton('db', ...registration)
        .observe((event) => (event.phase === phase ? ended : undefined));
      await rejectionOf(app.start().then(() => app.dispose()));
      expect(ended.mock.calls).toEqual([[{ failed: true, error: boom }]]);
    });
  });

  it('is told that a disposer succeeded, whatever outcome the disposer was given', async () => {
    const app = await new Container().registerSingleton('tx', plain, { dispose() {} }).start();
    const log = observed(app);
    await app.dispose({ error: boom });
    expect(log).toEqual(['dispose tx', 'dispose tx ok']);
  });

  it('is told once of a disposer that overruns, with its TIMEOUT', async () => {
    const ended = vi.fn();
    const app = await new Container().registerSingleton('db', plain, { dispose: () => sleep(200) }).start();
    watch(app.observe(() => ended).dispose({ disposerTimeout: 100 }));
    await advance(200);
    expect(ended.mock.calls).toEqual([
      [{ failed: true, error: expect.objectContaining({ code: 'TIMEOUT', key: 'db' }) }],
    ]);
  });

  it('sees no build of a service whose dependency failed', async () => {
    const app = new Container().registerSingleton('db', throwing(boom)).registerSingleton('repo', ({ db }) => ({}));
    const log = observed(app);
    await rejectionOf(app.resolveAsync('repo'));
    expect(log).toEqual(['build db', 'build db failed']);
  });

  it('may return anything that is no function', async () => {
    const app = new Container().registerSingleton('db', plain);
    for (const result of [1, 'text', null, {}]) app.observe(() => result);
    await expect((await app.start()).dispose()).resolves.toBeUndefined();
  });
});

describe('observers are inherited', () => {
  const wiring = () => new Container().registerTransient('job', plain);

  it('by forks and scopes, the first added being told first', () => {
    const log = [];
    const app = wiring()
      .observe(() => void log.push('first'))
      .observe(() => void log.push('second'));
    for (const each of [app.fork(), app.createScope().createScope(), app.createScope().fork()]) {
      each.resolve('job');
      expect(log.splice(0)).toEqual(['first', 'second']);
    }
  });

  it('but not by a parent, a sibling, the source of a fork or an importer', () => {
    const app = wiring();
    const [scope, fork] = [app.createScope(), app.fork()];
    const log = observed(fork, observed(scope));
    for (const each of [app, app.createScope(), new Container().import(fork)]) coldAndWarm(() => each.resolve('job'));
    expect(log).toEqual([]);
    scope.resolve('job');
    expect(log).toEqual(['build job', 'build job ok']);
  });
});

describe.each([
  ['at the beginning', (fail) => fail],
  ['at the end', (fail) => () => fail],
])('an observer that throws %s', (_, observerOf) => {
  it('changes no outcome, and dispose() reports its first error', async () => {
    const errors = [];
    const fail = () => throwing(errors[errors.push(new Error(`error ${errors.length}`)) - 1])();
    const dispose = vi.fn();
    const app = new Container()
      .observe(observerOf(fail))
      .registerSingleton('pool', plain, { start() {}, stop() {}, dispose })
      .registerScoped('tx', ({ pool }) => 'tx', { dispose });
    const log = observed(app);
    await app.start();
    expect(await app.withScope((scope) => scope.resolve('tx'))).toBe('tx');
    expect((await expectRejection(app.dispose(), 'DISPOSE_FAILED')).errors).toEqual([errors[0]]);
    expect(dispose.mock.calls.map(([, outcome]) => outcome)).toEqual([{ failed: false }, { failed: false }]);
    expect([errors.length, log.length]).toEqual([6, 12]);
  });

  it('is reported by the scope that it was added to, and not by its parent', async () => {
    const app = new Container().registerTransient('job', plain);
    const scope = app.createScope().observe(observerOf(throwing(boom)));
    await scope.withScope((nested) => nested.resolve('job'));
    expect((await expectRejection(scope.dispose(), 'DISPOSE_FAILED')).errors).toEqual([boom]);
    await app.dispose();
  });

  it('is reported if it is async, with no unhandled rejection, and is not awaited', async () => {
    const app = new Container().registerTransient('job', () => 'job');
    app.observe(observerOf(async () => Promise.reject(boom))).observe(observerOf(never));
    expect(app.resolve('job')).toBe('job');
    await advance();
    const disposed = watch(app.dispose());
    await advance();
    expect(errorsOf(disposed, 'DISPOSE_FAILED')).toEqual([boom]);
  });
});

it("an observer can't change an outcome by writing to what it is given", async () => {
  const dispose = vi.fn();
  const tamper = (outcome) => void Reflect.set(outcome, 'failed', !outcome.failed);
  const app = new Container().registerScoped('tx', plain, { dispose }).observe(() => tamper);
  await app.withScope((scope) => scope.resolve('tx'));
  expect(dispose.mock.calls).toEqual([[{}, { failed: false }]]);
});
