import assert from 'node:assert/strict';
import { once } from 'node:events';
import { describe, it } from 'node:test';
import { launch, signalWhenReady } from './support/program.js';

function assertFailed({ exit, lines, stderr }, expectedLines, ...patterns) {
  assert.deepEqual({ exit, lines }, { exit: 1, lines: expectedLines }, stderr);
  for (const pattern of patterns) assert.match(stderr, pattern);
}

describe('a failed start exits with 1, and runApp never settles:', () => {
  const run = (t, registering, options = '{}') =>
    launch(
      t,
      `
      wiring.registerValue('file', {}, { dispose: dispose('file') });
      await runApp(wiring.${registering}, ${options}).finally(() => say('settled'));`,
    ).ended;
  const rolledBack = ['dispose db (failed)', 'dispose file (failed)'];

  it('a build', async (t) => {
    assertFailed(
      await run(t, `registerSingleton('mailer', throwing('no relay'))`),
      rolledBack,
      /"mailer"/,
      /no relay\n +at /,
    );
  });

  it('a hook', async (t) => {
    assertFailed(
      await run(t, `registerSingleton('server', plain, { start: throwing('in use') })`),
      rolledBack,
      /"server"/,
      /in use/,
    );
  });

  it('several, each by its key', async (t) => {
    const fails = (key, message) => `registerSingleton('${key}', async () => throwing('${message}')())`;
    assertFailed(
      await run(t, `${fails('mailer', 'no relay')}.${fails('queue', 'refused')}`),
      rolledBack,
      /"mailer"/,
      /"queue".*refused/,
    );
  });

  it('a timeout', async (t) => {
    assertFailed(
      await run(t, `registerSingleton('queue', never)`, '{ startTimeout: 50 }'),
      rolledBack,
      /TIMEOUT.*"queue"/,
    );
  });

  it('wiring that is not valid', async (t) => {
    assertFailed(
      await run(t, `registerSingleton('repo', ({ pool }) => pool)`),
      ['dispose file (failed)'],
      /INVALID_GRAPH/,
      /"pool"/,
    );
  });
});

describe('an error that nothing handles fails the disposers, is logged once, and exits with 1:', () => {
  for (const [title, raise, pattern, flags] of [
    ['an exception', `setTimeout(throwing('oops'))`, /Uncaught exception\.\n +Error: oops/],
    ['a throw after runApp', `throwing('oops')()`, /Error: oops/],
    ['a rejection', `Promise.reject(new Error('oops'))`, /Unhandled rejection\.\n +Error: oops/],
    ['a rejection in strict mode', `Promise.reject(new Error('oops'))`, /oops/, ['--unhandled-rejections=strict']],
    ['a rejection with no reason', `Promise.reject()`, /Unhandled rejection\.\n +undefined/],
  ]) {
    it(title, async (t) => {
      const result = await launch(t, `await runApp(wiring); ${raise};`, flags).ended;
      assertFailed(result, ['dispose db (failed)'], pattern);
      assert.equal(result.stderr.match(/^\S/gm).length, 1, result.stderr);
    });
  }

  it('one during start-up', async (t) => {
    const body = `await runApp(wiring.registerSingleton('pool', () => (setTimeout(throwing('oops')), sleep(50)))); say('started');`;
    assertFailed(await launch(t, body).ended, ['dispose db (failed)'], /oops/);
  });

  it('one that the last disposer leaves behind', async (t) => {
    const body = `
      const leaveRejection = () => void Promise.reject(new Error('oops'));
      await runApp(new Container().registerSingleton('timer', () => setInterval(plain, 1000), { dispose: leaveRejection }));
      say('ready');`;
    assertFailed(await signalWhenReady(t, body), ['ready'], /oops/);
  });
});

describe('a shutdown that is not clean exits with 1, and logs by key', () => {
  const run = (t, hooks, options = '{}') =>
    signalWhenReady(
      t,
      `await runApp(wiring.registerSingleton('server', ({ db }) => ({}), ${hooks}), ${options}); say('ready');`,
    );

  it('each hook that failed', async (t) => {
    const result = await run(t, `{ stop: throwing('no stop'), dispose: throwing('no close') }`);
    const patterns = [/stop hook of "server": Error: no stop/, /disposer of "server": Error: no close/];
    assertFailed(result, ['ready', 'dispose db (failed)'], ...patterns);
  });

  it('a stop hook that overran', async (t) => {
    const result = await run(t, `{ stop: never, abort: () => say('abort') }`, '{ stopTimeout: 50 }');
    assertFailed(result, ['ready', 'abort', 'dispose db'], /TIMEOUT.*"server"/);
  });

  it('a disposer that overran', async (t) => {
    const result = await run(t, `{ dispose: never }`, '{ disposerTimeout: 50 }');
    assertFailed(result, ['ready', 'dispose db (failed)'], /TIMEOUT.*"server"/);
  });

  it('a hook that is stuck with no deadline, when nothing keeps the process alive', async (t) => {
    const result = await run(
      t,
      `{ stop: () => (clearInterval(wiring.resolve('db')), never()) }`,
      '{ stopTimeout: Infinity }',
    );
    assertFailed(result, ['ready'], /Still running: the stop hook of "server"/);
  });

  it('through a log option, which may be async', async (t) => {
    const result = await run(
      t,
      `{ stop: throwing('no stop') }`,
      `{ log: (text) => sleep(50).then(() => say(text.includes('no stop'))) }`,
    );
    assertFailed(result, ['ready', 'dispose db', 'true'], /^$/);
  });

  it('to stderr if the log option fails', async (t) => {
    const result = await run(t, `{ stop: throwing('no stop') }`, `{ log: throwing('logger closed') }`);
    assertFailed(result, ['ready', 'dispose db'], /no stop/, /logger closed/);
  });
});

describe('output', () => {
  const floods = (options) => `
    const flood = () => { for (let i = 0; i < 20_000; i++) { say('x'.repeat(99)); console.error('y'.repeat(99)); } };
    await runApp(wiring.registerSingleton('report', ({ db }) => ({}), { dispose: flood }), ${options});
    say('ready');`;

  it('that a pipe has not taken yet is written before the exit', async (t) => {
    const { exit, lines, stderr } = await signalWhenReady(t, floods('{ disposerTimeout: Infinity }'));
    assert.deepEqual([exit, lines.length, lines.at(-1), stderr.length], [0, 20_002, 'dispose db', 2_000_000]);
  });

  it('that nobody reads does not keep the process alive', async (t) => {
    const program = launch(t, floods('{ disposerTimeout: 100 }'));
    await program.printed('ready');
    program.child.stdout.pause();
    program.child.kill('SIGTERM');
    assert.deepEqual(await once(program.child, 'exit'), [1, null]);
  });

  it('whose reader has gone does not stop the disposers', async (t) => {
    const program = launch(
      t,
      `
      wiring.registerValue('file', {}, { dispose: () => sleep(20).then(() => console.error('file closed')) });
      await runApp(wiring.registerSingleton('server', plain, { stop: () => (process.stdout.write('bye'), sleep(20)) }));
      say('ready');`,
    );
    await program.printed('ready');
    await once(program.child.stdout.destroy(), 'close');
    program.child.kill('SIGTERM');
    assert.match((await program.ended).stderr, /file closed/);
  });
});
