import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Container } from 'mortise-di';
import { runApp } from 'mortise-di/node';
import { launch, signalWhenReady } from './support/program.js';

const EVENTS = ['SIGINT', 'SIGTERM', 'uncaughtException', 'unhandledRejection'];
const listenerCounts = () => EVENTS.map((event) => process.listenerCount(event));

describe('an app that disposes itself', () => {
  const wiring = () =>
    new Container().registerSingleton('job', ({ container }) => ({ quit: () => container.dispose() }));

  for (const [how, dispose] of [
    ['by dispose()', (app) => app.dispose({ timeout: 1000 })],
    ['as await using does', (app) => app[Symbol.asyncDispose]()],
    ['through an injected container', (app) => app.resolve('job').quit()],
    ['twice', (app) => Promise.all([app.dispose(), app.dispose()])],
  ]) {
    it(`${how} has its listeners removed`, async () => {
      const before = listenerCounts();
      const app = await runApp(wiring());
      assert.deepEqual([listenerCounts(), app.keys()], [before.map((count) => count + 1), ['job']]);
      await dispose(app);
      assert.deepEqual(listenerCounts(), before);
    });
  }

  it('through the container that an imported service was given has its listeners removed', async () => {
    const before = listenerCounts();
    const app = await runApp(new Container().import(wiring()));
    await app.resolve('job').quit();
    assert.deepEqual(listenerCounts(), before);
  });

  it('keeps them when a scope or a fork ends, or dispose() is refused', async () => {
    const app = await runApp(wiring());
    const during = listenerCounts();
    await Promise.all([app.withScope(() => {}), app.createScope().dispose(), app.fork().dispose()]);
    await assert.rejects(app.dispose({ timeout: -1 }), { code: 'INVALID_ARGUMENT' });
    assert.deepEqual(listenerCounts(), during);
    await app.dispose();
  });

  it('during start-up gets the rejection of start()', async () => {
    const before = listenerCounts();
    const app = new Container().registerSingleton('job', () => ({}), { start: () => void app.dispose() });
    await assert.rejects(runApp(app), { code: 'DISPOSED' });
    assert.deepEqual(listenerCounts(), before);
  });

  it('keeps its process and its exit code', async (t) => {
    const body = `
      const app = await runApp(wiring);
      clearInterval(app.resolve('db'));
      await app.dispose();
      await sleep(50);
      say('still here');
      process.exitCode = 7;`;
    assert.deepEqual(await launch(t, body).ended, { exit: 7, lines: ['dispose db', 'still here'], stderr: '' });
  });

  it('is then ended by a signal as any process is', async (t) => {
    assert.equal((await signalWhenReady(t, `await (await runApp(wiring)).dispose(); say('ready');`)).exit, 'SIGTERM');
  });

  it('gets a failure of that disposal, which Node reports if the app ignores it', async (t) => {
    const failing = `const app = await runApp(new Container().registerValue('file', {}, { dispose: throwing('no close') }));`;
    const handled = await launch(t, `${failing} await app.dispose().catch(({ code }) => say(code));`).ended;
    assert.deepEqual(handled, { exit: 0, lines: ['DISPOSE_FAILED'], stderr: '' });
    const { exit, stderr } = await launch(t, `${failing} void app.dispose();`).ended;
    assert.deepEqual([exit, /no close/.test(stderr)], [1, true]);
  });

  it('is not cut short by a signal meanwhile, which sets the deadlines', async (t) => {
    const body = (stop) => `
      const app = await runApp(wiring.registerSingleton('server', plain, { stop: () => ${stop} }), { stopTimeout: 1000 });
      app.dispose().catch(plain);
      setImmediate(say, 'ready');`;
    const inTime = await signalWhenReady(t, body(`new Promise((resolve) => process.once('SIGTERM', resolve))`));
    assert.deepEqual(inTime, { exit: 0, lines: ['ready', 'dispose db'], stderr: '' });
    const { exit, lines, stderr } = await signalWhenReady(t, body('never()'));
    assert.deepEqual([exit, lines, /TIMEOUT.*"server"/.test(stderr)], [1, ['ready', 'dispose db'], true]);
  });
});

describe('runApp refuses, and neither starts nor listens for anything:', () => {
  const unbuilt = () => new Container().registerSingleton('db', () => assert.fail('built'));
  const withOptions = (options, message) => [unbuilt(), options, message];

  for (const [wiring, options, message] of [
    [undefined, {}, /not a container/],
    [Promise.resolve(), {}, /Pass the wiring itself/],
    withOptions(null, /not an object/),
    withOptions(['SIGTERM'], /not an object/),
    withOptions({ timeout: 1 }, /"timeout" is not an option.*startTimeout/),
    withOptions({ toString: 1 }, /"toString" is not an option/),
    withOptions({ startTimeout: -1 }, /"startTimeout".*milliseconds/),
    withOptions({ stopTimeout: '20' }, /"stopTimeout".*milliseconds/),
    withOptions({ disposerTimeout: NaN }, /"disposerTimeout".*milliseconds/),
    withOptions({ concurrent: 1 }, /"concurrent".*true or false/),
    withOptions({ log: console }, /"log".*function/),
    withOptions({ signals: 'SIGTERM' }, /"signals".*array/),
    withOptions({ signals: ['SIGINT', 'SIGTREM'] }, /"SIGTREM".*not the name of a signal/),
    withOptions({ signals: [15] }, /not the name of a signal/),
    withOptions({ signals: ['SIGINT', 'SIGKILL'] }, /No process can handle SIGKILL/),
  ]) {
    it(message.source, async () => {
      const before = listenerCounts();
      await assert.rejects(runApp(wiring, options), { code: 'INVALID_ARGUMENT', message });
      assert.deepEqual(listenerCounts(), before);
    });
  }

  it('a container that it is already running', async () => {
    const app = await runApp(new Container(), { log: undefined, signals: [] });
    await assert.rejects(runApp(app), { code: 'INVALID_ARGUMENT', message: /already running/ });
    await app.dispose();
  });
});
