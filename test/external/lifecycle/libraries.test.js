// Providers made with the libraries that once misled the container. None of them connects to anything.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import createKnex from 'knex';
import { Container } from 'mortise-di';
import pg from 'pg';
import { instance, mock, verify, when } from 'ts-mockito';
import { z } from 'zod';

it('a ts-mockito mock of an interface is the service', async () => {
  const mailer = mock();
  when(mailer.send('ada')).thenReturn('sent');
  const app = await new Container()
    .registerSingleton('mailer', () => instance(mailer))
    .registerSingleton('signup', ({ mailer }) => ({ run: () => mailer.send('ada') }))
    .start({ timeout: 10_000 });
  assert.equal(app.resolve('signup').run(), 'sent');
  await app.dispose();
  verify(mailer.dispose()).never();
});

describe('a zod schema that throws', () => {
  const schema = z.url().refine((text) => new URL(text));

  for (const [title, use] of [
    ['on a value', () => new Container().registerValue('url', 'no url', { schema })],
    ['on a service', () => new Container().registerSingleton('url', () => 'no url', { schema }).resolve('url')],
  ]) {
    it(`${title} is said to have thrown or be async, and leaves no unhandled rejection`, async () => {
      assert.throws(use, { key: 'url', message: /threw.*async|async.*threw/s });
      await new Promise(setImmediate);
    });
  }
});

it('an empty subclass of pg.Pool builds, or is told to take an empty inject list, which works', async () => {
  class Pool extends pg.Pool {}
  const start = (inject) =>
    new Container().registerSingleton('pool', Pool, { inject, dispose: (pool) => pool.end() }).start();
  await start().then(
    (app) => app.dispose(),
    ({ message }) => assert.match(message, /\[\]/),
  );
  const app = await start([]);
  const pool = app.resolve('pool');
  await app.dispose();
  assert.deepEqual([pool instanceof Pool, pool.ended], [true, true]);
});

describe('a knex builder', () => {
  // With no connection settings, knex can write SQL, and fails if it is made to run any.
  const wiring = (options) =>
    new Container()
      .registerValue('knex', createKnex({ client: 'pg' }))
      .registerTransient('users', ({ knex }) => knex('users'), options)
      .registerScoped('repo', ({ users }) => ({ sql: users.where({ id: 1 }).toString() }));

  it('is the service with async: false', async () => {
    const app = await wiring({ async: false }).start();
    for (const method of ['resolve', 'resolveAsync', 'resolve']) {
      assert.deepEqual(await app.withScope((scope) => scope[method]('repo')), {
        sql: 'select * from "users" where "id" = 1',
      });
    }
  });

  it('is taken for a promise, and run, without it', async () => {
    await assert.rejects(wiring().createScope().resolveAsync('repo'), /Unable to acquire a connection/);
  });
});

describe('a program that esbuild bundled', () => {
  async function runBundled(contents) {
    const stdin = { contents: `import { Container } from 'mortise-di'; ${contents}`, resolveDir: process.cwd() };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, target: 'es2022' });
    const context = {};
    runInNewContext(outputFiles[0].text, context);
    return context.result;
  }

  it('can use `await using` in a vm context, where Node 20 has no Symbol.asyncDispose', async () => {
    const result = await runBundled(`
      globalThis.result = (async () => {
        const log = [];
        const service = (name) => () => ({ dispose: () => log.push(name) });
        {
          await using app = await new Container().registerSingleton('pool', service('pool')).registerScoped('tx', service('tx')).start();
          await using scope = app.createScope();
          scope.resolve('tx');
        }
        return [...log, 'undefined' in Container.prototype].join();
      })();`);
    assert.equal(result, 'tx,pool,false');
  });

  it('is told that the bundler renamed a class', async () => {
    const result = await runBundled(`
      class UserRepo { static table = 'users'; name() { return UserRepo.table; } }
      const app = new Container().registerSingleton(UserRepo).registerSingleton('page', ({ userRepo }) => userRepo);
      globalThis.result = app.validate()[0].message;`);
    assert.match(result, /bundl/);
  });
});
