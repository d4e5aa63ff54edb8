import { inspect } from 'node:util';
import { Container } from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import {
  coldAndWarm,
  coldAndWarmAsync,
  expectRejection,
  expectThrow,
  gate,
  ledger,
  LIFETIMES,
  rejectionOf,
  schemaOf,
  stateOf,
  thrownBy,
} from '../support.js';

const wiring = () => new Container().registerValue('a', 'A').registerValue('b', 'B').registerValue('c', 'C');

const fail = () => {
  throw new Error('Failed');
};

describe('init', () => {
  it('runs once for each build, with deps, and its result is ignored', () => {
    const app = new Container().registerValue('port', 80).registerTransient('server', () => ({ ports: [] }), {
      init: (server, { port }) => server.ports.push(port),
    });
    coldAndWarm(() => expect(app.resolve('server')).toEqual({ ports: [80] }));
  });

  it.each(LIFETIMES)('holds a %s service back until it has settled', async (method) => {
    const ready = gate();
    const init = (db) => ready.promise.then(() => (db.ready = true));
    const app = new Container()[method]('db', () => ({}), { init }).registerTransient('repo', ({ db }) => db.ready);
    const repo = app.createScope().resolveAsync('repo');
    expect(await stateOf(repo)).toBe('pending');
    ready.open();
    expect(await repo).toBe(true);
  });

  it('gets the settled service, and settled deps', async () => {
    const app = new Container()
      .registerSingleton('db', async () => 'connected')
      .registerSingleton('repo', async () => ({}), { init: (repo, { db }) => void (repo.db = db) });
    expect(await app.resolveAsync('repo')).toEqual({ db: 'connected' });
  });

  it('may take deps whole', () => {
    const init = (server, deps) => void (server.port = deps.port);
    const app = new Container().registerValue('port', 80).registerTransient('server', () => ({}), { init });
    coldAndWarm(() => expect(app.resolve('server')).toEqual({ port: 80 }));
  });
});

describe('schema', () => {
  const numeric = schemaOf((input) =>
    Number.isNaN(Number(input)) ? { issues: [{ message: 'Expected a number' }] } : { value: Number(input) },
  );

  it('checks a value once, when it is registered, and gives its output', () => {
    const validate = vi.fn(() => ({ value: 80 }));
    const app = new Container().registerValue('port', '80', { schema: schemaOf(validate) });
    expect(validate.mock.calls).toEqual([['80']]);
    expect([app.resolve('port'), app.fork().resolve('port')]).toEqual([80, 80]);
    expect(validate).toHaveBeenCalledOnce();
  });

  it('registers nothing, and replaces nothing, when a value fails', () => {
    const app = new Container().registerValue('port', 80);
    expectThrow(() => app.registerValue('other', 'x', { schema: numeric }), 'INVALID_VALUE', ['other']);
    expectThrow(() => app.registerValue('port', 'x', { schema: numeric, replace: true }), 'INVALID_VALUE', ['port']);
    expect([app.keys(), app.resolve('port')]).toEqual([['port'], 80]);
  });

  it("checks a provider's result at each build", () => {
    let text = '80';
    const app = new Container()
      .registerTransient('port', () => text, { schema: numeric })
      .registerTransient('server', ({ port }) => port);
    coldAndWarm(() => expect(app.resolve('server')).toBe(80));
    text = 'x';
    expectThrow(() => app.resolve('server'), 'INVALID_VALUE', ['server', 'port']);
  });

  it('checks the settled result of an async provider', async () => {
    const app = new Container()
      .registerSingleton('good', async () => '80', { schema: numeric })
      .registerSingleton('bad', async () => 'x', { schema: numeric })
      .registerSingleton('user', ({ bad }) => bad);
    expect(await app.resolveAsync('good')).toBe(80);
    await expectRejection(app.resolveAsync('user'), 'INVALID_VALUE', ['user', 'bad']);
  });

  it("names each field's path and never the value, even where the schema's own message does", () => {
    const issues = [
      { message: 'Expected a URL but received "hunter2"', path: ['database', 'url'], input: 'hunter2' },
      { message: 'Too short', path: [{ key: 'tokens', input: 'hunter2' }, { key: 0 }] },
    ];
    const schema = schemaOf(() => ({ issues }));
    const register = () => new Container().registerValue('config', { database: { url: 'hunter2' } }, { schema });
    const error = expectThrow(register, 'INVALID_VALUE', ['config']);
    expect(error.message).toContain('database.url');
    expect(error.message).toMatch(/tokens\W0/);
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });

  it('takes a schema that is a function, as arktype makes them', () => {
    const schema = Object.assign(() => {}, numeric);
    expect(new Container().registerValue('port', '80', { schema }).resolve('port')).toBe(80);
  });

  it('refuses an asynchronous schema', () => {
    const app = new Container();
    const schema = schemaOf(async (value) => ({ value }));
    expect(thrownBy(() => app.registerValue('port', 80, { schema })).message).toMatch(/synchronous/);
    expect(app.size).toBe(0);
  });
});

describe('the steps of a build', () => {
  it('run as provider, schema, init, decorators', () => {
    const app = new Container()
      .registerTransient('steps', () => ['provider'], {
        init: (steps) => void steps.push('init'),
        schema: schemaOf((steps) => ({ value: [...steps, 'schema'] })),
      })
      .decorate('steps', (steps) => [...steps, 'decorator']);
    coldAndWarm(() => expect(app.resolve('steps')).toEqual(['provider', 'schema', 'init', 'decorator']));
  });

  const failure = new Error('step failed');
  const fail = () => {
    throw failure;
  };

  describe.each(LIFETIMES)('in %s', (method) => {
    it.each([
      ['schema', { schema: schemaOf(() => ({ issues: [{ message: 'no' }] })) }, undefined],
      ['init', { init: fail }, undefined],
      ['async init', { init: async () => fail() }, undefined],
      ['decorator', {}, fail],
      ['async decorator', {}, async () => fail()],
    ])('release the service once when its %s fails', async (step, options, decorator) => {
      const { built, make, expectEachReleasedOnce } = ledger();
      const app = new Container()[method]('db', () => make('db'), options);
      if (decorator) app.decorate('db', decorator);
      const scope = app.createScope();

      await coldAndWarmAsync(async () => {
        const error = await rejectionOf(scope.resolveAsync('db'));
        if (step === 'schema') expect(error.code).toBe('INVALID_VALUE');
        else expect(error).toBe(failure);
      });
      await app.dispose();
      expect(built).toHaveLength(4);
      expectEachReleasedOnce();
    });
  });

  it('release a root transient whose init fails, since no caller ever gets it', async () => {
    const { released, make } = ledger();
    const app = new Container().registerTransient('db', () => make('db'), { init: fail });
    coldAndWarm(() => expect(thrownBy(() => app.resolve('db'))).toBe(failure));
    await app.dispose();
    expect(released.sort()).toEqual(['db1', 'db2', 'db3', 'db4']);
  });

  it('do not close a borrowed singleton when init fails', async () => {
    const { released, make } = ledger();
    const app = new Container()
      .registerSingleton('pool', () => make('pool'))
      .registerScoped('db', ({ pool }) => pool, { init: fail });
    expect(await rejectionOf(app.withScope((scope) => scope.resolve('db')))).toBe(failure);
    expect(released).toEqual([]);
  });
});

describe('each step gets its own dependencies', () => {
  it('for a service', () => {
    const app = wiring()
      .registerSingleton('all', (...args) => args, { inject: ['a'], init: (all, { b }) => all.push(b) })
      .decorate('all', (all, { c }) => [...all, c]);
    expect(app.resolve('all')).toEqual(['A', 'B', 'C']);
  });

  it('for a factory', () => {
    const app = wiring()
      .registerFactory('all', ({ a }) => a)
      .decorate('all', (all, { b }) => [all.create(), b]);
    expect(app.resolve('all')).toEqual(['A', 'B']);
  });
});

it('checks a decorated value against its schema only once', () => {
  const schema = schemaOf((value) => ({ value: value + 1 }));
  expect(
    new Container()
      .registerValue('n', 1, { schema })
      .decorate('n', (n) => n)
      .resolve('n'),
  ).toBe(2);
});

describe("a schema's output is what is released", () => {
  const copying = (output) => schemaOf(() => ({ value: output }));

  it('by a dispose option', async () => {
    const dispose = vi.fn();
    const app = new Container().registerScoped('db', () => ({ dispose() {} }), { schema: copying('output'), dispose });
    await app.withScope((scope) => scope.resolve('db'));
    expect(dispose.mock.calls[0][0]).toBe('output');
  });

  it('by a method of its own', async () => {
    const { released, make } = ledger();
    const app = new Container().registerScoped('db', () => make('input'), { schema: copying(make('output')) });
    await app.withScope((scope) => scope.resolve('db'));
    expect(released).toEqual(['output1']);
  });

  it('and stopped, when neither has a method', async () => {
    const stop = vi.fn();
    const app = await new Container()
      .registerSingleton('db', () => 'input', { schema: copying('output'), stop })
      .start();
    await app.dispose();
    expect(stop).toHaveBeenCalledExactlyOnceWith('output');
  });
});

it('releases no value whose decorator fails', () => {
  const dispose = vi.fn();
  const app = new Container().registerValue('db', {}, { dispose }).decorate('db', fail);
  expect(() => app.resolve('db')).toThrow('Failed');
  expect(dispose).not.toHaveBeenCalled();
});
