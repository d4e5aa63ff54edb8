import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import { Worker } from 'node:worker_threads';
import { Container } from 'mortise-di';
import { failuresOf, startOne } from './support/common.js';
import { launch } from './support/program.js';

describe('a child process', () => {
  const child = (code) => () =>
    spawn(process.execPath, ['--eval', `${code}; setInterval(() => {}, 1000); console.log('up')`]);
  const start = (service) => once(service.stdout, 'data');
  const stop = (service) => (service.kill(), once(service, 'exit'));
  const abort = (service) => service.kill('SIGKILL');

  it('is ended by its detected disposer', async () => {
    const { app, service } = await startOne(child(''), { start });
    const [[, signal]] = await Promise.all([once(service, 'exit'), app.dispose()]);
    assert.equal(signal, 'SIGTERM');
  });

  it('that its stop hook has ended is no failure', async () => {
    const { app, service } = await startOne(child('process.on("SIGTERM", () => process.exit(3))'), {
      start,
      stop,
      abort,
    });
    await app.dispose({ timeout: 60_000 });
    assert.equal(service.exitCode, 3);
  });

  for (const [hooks, deadline] of [
    [{ stop }, { timeout: 50 }],
    [{ dispose: stop }, { disposerTimeout: 50 }],
  ]) {
    it(`that ignores SIGTERM is killed by abort at the ${Object.keys(deadline)}`, async () => {
      const { app, service } = await startOne(child('process.on("SIGTERM", () => {})'), { start, abort, ...hooks });
      const [[, signal], failures] = await Promise.all([
        once(service, 'exit'),
        failuresOf(app.dispose(deadline), 'DISPOSE_FAILED'),
      ]);
      assert.deepEqual([signal, failures], ['SIGKILL', ['TIMEOUT service']]);
    });
  }

  it('that arrives after start() gave up is ended', async () => {
    let arrive;
    const app = new Container().registerSingleton('child', () => new Promise((resolve) => (arrive = resolve)));
    assert.deepEqual(await failuresOf(app.start({ timeout: 10 }), 'START_FAILED'), ['TIMEOUT child']);
    const late = child('')();
    arrive(late);
    assert.deepEqual(await once(late, 'exit'), [null, 'SIGTERM']);
  });
});

describe('a worker thread', () => {
  const start = (worker) => once(worker, 'online');
  const stop = (worker) => (worker.postMessage('stop'), once(worker, 'exit'));
  const terminate = (worker) => worker.terminate();

  it('that obeys its stop hook ends by itself', async () => {
    const code = `require('node:worker_threads').parentPort.once('message', () => process.exit(3))`;
    const { app, service } = await startOne(() => new Worker(code, { eval: true }), { start, stop, abort: terminate });
    assert.deepEqual(await Promise.all([once(service, 'exit'), app.dispose({ timeout: 60_000 })]), [[3], undefined]);
  });

  it('in an endless loop is terminated by abort', async () => {
    const { app, service } = await startOne(() => new Worker('for (;;);', { eval: true }), {
      start,
      stop,
      abort: terminate,
    });
    const [, failures] = await Promise.all([
      once(service, 'exit'),
      failuresOf(app.dispose({ timeout: 50 }), 'DISPOSE_FAILED'),
    ]);
    assert.deepEqual(failures, ['TIMEOUT service']);
  });

  it('that crashes while it loads fails the start', async () => {
    const create = () => new Worker('throw Object.assign(new Error(), { code: "CRASH" })', { eval: true });
    const started = startOne(create, { start: (worker) => once(worker, 'message'), stop, dispose: terminate });
    assert.deepEqual(await failuresOf(started, 'START_FAILED'), ['CRASH']);
  });
});

describe("a deadline's timer", () => {
  it('keeps the process alive until it fires', async (t) => {
    const body = `
      await new Container().registerSingleton('db', never).start({ timeout: 50 }).catch(({ code }) => say(code));
      const app = await new Container().registerSingleton('server', plain, { stop: never, dispose: never }).start();
      await app.dispose({ timeout: 50, disposerTimeout: 50 }).catch(({ code }) => say(code));`;
    assert.deepEqual(await launch(t, body).ended, { exit: 0, lines: ['START_FAILED', 'DISPOSE_FAILED'], stderr: '' });
  });

  it('does not outlive its call', async (t) => {
    const body = `
      const hour = 3_600_000, slow = () => sleep(1);
      const app = await new Container().registerSingleton('db', slow, { start: slow, stop: slow, dispose: slow }).start({ timeout: hour });
      await app.dispose({ timeout: hour, disposerTimeout: hour });`;
    assert.deepEqual(await launch(t, body).ended, { exit: 0, lines: [], stderr: '' });
  });
});
