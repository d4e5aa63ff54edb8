import { AsyncLocalStorage } from 'node:async_hooks';
import { ambient, Container, lazy, optional, tagged } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { hookLog, plain } from '../clock.js';
import { expectRejection } from '../support.js';

function wiring() {
  const { log, hooks } = hookLog();
  const service = (name) => [name, async () => log.push(`build ${name}`), { tags: [name], ...hooks(name, 'start') }];
  const app = new Container({ context: new AsyncLocalStorage() })
    .registerSingleton(...service('db'))
    .registerSingleton(...service('server'));
  return { app, log };
}

describe('start({ only })', () => {
  it.each([
    ['a singleton', (app) => app.registerSingleton('task', ({ db }) => ({}))],
    ['a transient', (app) => app.registerTransient('task', ({ db }) => ({}))],
    ['a scoped service', (app) => app.registerScoped('task', ({ db }) => ({}))],
    ['a factory', (app) => app.registerFactory('task', ({ db }) => ({}))],
    ['an alias', (app) => app.registerAlias('task', 'db')],
    ['lazy', (app) => app.registerSingleton('task', (db) => ({}), [lazy('db')])],
    ['optional', (app) => app.registerSingleton('task', (db) => ({}), [optional('db')])],
    ['a tag', (app) => app.registerSingleton('task', (all) => ({}), [tagged('db')])],
    ['init', (app) => app.registerSingleton('task', plain, { init: (_, { db }) => {} })],
    ['a decorator', (app) => app.registerSingleton('task', plain).decorate('task', (task, { db }) => task)],
    [
      'ambient',
      (app) => app.registerScoped('tx', ({ db }) => ({})).registerSingleton('task', (tx) => ({}), [ambient('tx')]),
    ],
  ])('builds and starts just what the keys lead to through %s', async (_, register) => {
    const { app, log } = wiring();
    await register(app).start({ only: ['task'] });
    expect(log).toEqual(['build db', 'start db']);
  });

  it('takes a class, and builds no scoped service or transient', async () => {
    const { app, log } = wiring();
    class Task {
      constructor({ db }) {
        log.push('build task');
      }
    }
    await app.registerScoped(Task).start({ only: [Task] });
    expect(log).toEqual(['build db', 'start db']);
  });

  it('validates only that part', async () => {
    const { app } = wiring();
    app.registerSingleton('broken', ({ absent }) => ({})).registerSingleton('loop', ({ loop }) => ({}));
    await app.start({ only: ['db'] });
    const { errors } = await expectRejection(app.start({ only: ['db', 'broken'] }), 'INVALID_GRAPH');
    expect(errors.map(({ code }) => code)).toEqual(['MISSING_KEY']);
  });

  it('leaves the rest to a later start(), which repeats nothing', async () => {
    const { app, log } = wiring();
    await app.start({ only: [] });
    expect(log).toEqual([]);
    await app.start({ only: ['db', 'db'] });
    await app.start();
    expect(log).toEqual(['build db', 'start db', 'build server', 'start server']);
  });

  it('does not start another singleton that happens to be built', async () => {
    const { app, log } = wiring();
    await app.resolveAsync('server');
    await app.start({ only: ['db'] });
    expect(log).toEqual(['build server', 'build db', 'start db']);
  });

  it('does not follow what an override replaces', async () => {
    const { app, log } = wiring();
    await app
      .registerSingleton('repo', ({ db }) => ({}))
      .override('repo', {})
      .start({ only: ['repo'] });
    expect(log).toEqual([]);
  });

  it('refuses a key that nothing registers, suggests the nearest, and builds nothing', async () => {
    const { app, log } = wiring();
    const error = await expectRejection(app.start({ only: ['db', 'servr'] }), 'MISSING_KEY', ['servr']);
    expect(error.message).toContain('"server"');
    expect(log).toEqual([]);
  });
});
