import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryFolder } from './support/common.js';
import { follow, launch, signalWhenReady, sourceOf } from './support/program.js';

describe('a signal', () => {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`${signal} stops, waits for running work, disposes, and exits with 0`, async (t) => {
      const body = `
        let finish;
        const app = await runApp(wiring.registerSingleton('server', plain, { start: () => say('start'), stop: () => (say('stop'), finish()) }));
        app.withScope(() => new Promise((resolve) => (finish = resolve)).then(() => sleep(20)).then(() => say('request done')));
        say('ready ' + (app === wiring));`;
      const lines = ['start', 'ready true', 'stop', 'request done', 'dispose db'];
      assert.deepEqual(await signalWhenReady(t, body, signal), { exit: 0, lines, stderr: '' });
    });
  }

  it('shuts down an app of the CommonJS build too before the process exits', async (t) => {
    const body = `
      const { createRequire } = await import('node:module');
      const other = createRequire('${import.meta.url}')('mortise-di/node');
      say('two builds: ' + (other.runApp !== runApp));
      await runApp(wiring);
      await other.runApp(new Container().registerSingleton('slow', plain, { dispose: () => sleep(100).then(() => say('dispose slow')) }));
      say('ready');`;
    const lines = ['two builds: true', 'ready', 'dispose db', 'dispose slow'];
    assert.deepEqual(await signalWhenReady(t, body), { exit: 0, lines, stderr: '' });
  });

  it('is handled only if the signals option names it', async (t) => {
    const body = `await runApp(wiring, { signals: ['SIGHUP', 'SIGHUP', 'SIGBREAK'] }); say('ready');`;
    assert.deepEqual(await signalWhenReady(t, body, 'SIGHUP'), { exit: 0, lines: ['ready', 'dispose db'], stderr: '' });
    assert.deepEqual(await signalWhenReady(t, body), { exit: 'SIGTERM', lines: ['ready'], stderr: '' });
  });

  it('lets a real request finish, though its connection is kept alive', async (t) => {
    const program = launch(
      t,
      `
      import { once } from 'node:events';
      import { createServer } from 'node:http';
      const answer = (request, response) => wiring.withScope(async () => (say('serving'), await proceeded(), response.end('done')));
      await runApp(wiring.registerSingleton('server', () => createServer({ keepAliveTimeout: 1 }, answer), {
        start: (server) => once(server.listen(0, '127.0.0.1'), 'listening').then(() => say('port ' + server.address().port)),
        stop: (server) => (say('stop'), once(server.close(), 'close')),
      }));`,
    );
    const reply = fetch(`http://127.0.0.1:${(await program.printed('port')).slice(5)}`);
    await program.printed('serving');
    program.child.kill('SIGTERM');
    await program.printed('stop');
    program.proceed();
    assert.equal(await (await reply).text(), 'done');
    assert.equal((await program.ended).exit, 0);
  });

  it('runs stop hooks together with the concurrent option', async (t) => {
    const body = `
      const waiting = [];
      const stop = () => new Promise((done) => waiting.push(done) === 2 && waiting.forEach((each) => each()));
      await runApp(wiring.registerSingleton('a', plain, { stop }).registerSingleton('b', plain, { stop }), { concurrent: true });
      say('ready');`;
    assert.equal((await signalWhenReady(t, body)).exit, 0);
  });

  it('shuts down every app of the process before it exits', async (t) => {
    const body = `
      await runApp(wiring);
      await runApp(new Container().registerSingleton('slow', plain, { dispose: () => sleep(50).then(() => say('dispose slow')) }));
      say('ready');`;
    assert.deepEqual(await signalWhenReady(t, body), {
      exit: 0,
      lines: ['ready', 'dispose db', 'dispose slow'],
      stderr: '',
    });
  });
});

describe('a signal during start-up', () => {
  it('waits for a running build, disposes it, starts nothing, and exits with 0', async (t) => {
    const body = `
      const connect = () => new Promise((resolve) => (process.once('SIGTERM', () => setTimeout(resolve, 20)), say('ready')));
      await runApp(wiring.registerSingleton('pool', ({ db }) => connect(), { start: () => say('start'), dispose: dispose('pool') }));
      say('after runApp');`;
    assert.deepEqual(await signalWhenReady(t, body), {
      exit: 0,
      lines: ['ready', 'dispose pool', 'dispose db'],
      stderr: '',
    });
  });

  for (const [what, wait] of [
    ['an AbortError', 'sleep(1e6, 0, { signal })'],
    [
      "the signal's reason",
      'new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)))',
    ],
  ]) {
    it(`is a clean shutdown if a hook obeys its signal by throwing ${what}`, async (t) => {
      const body = `await runApp(wiring.registerSingleton('server', plain, { start: (_, { signal }) => (say('ready'), ${wait}) }));`;
      const { exit, stderr, lines } = await signalWhenReady(t, body);
      assert.deepEqual({ exit, stderr }, { exit: 0, stderr: '' });
      assert.match(lines.join(), /^ready,dispose db[^,]*$/);
    });
  }

  it('names a build that is stuck, and a failure beside it', async (t) => {
    const body = `
      wiring.registerSingleton('queue', () => (setImmediate(say, 'ready'), never()));
      await runApp(wiring.registerSingleton('mailer', async () => throwing('no relay')()), { stopTimeout: 50 });`;
    const { exit, stderr } = await signalWhenReady(t, body);
    assert.equal(exit, 1);
    for (const pattern of [/TIMEOUT.*"queue"/, /"mailer"/, /no relay/]) assert.match(stderr, pattern);
  });
});

describe('a second signal', () => {
  const stopsWhenTold = `
    await runApp(wiring.registerSingleton('server', plain, { stop: () => (say('stopping'), proceeded()) }), { stopTimeout: Infinity });
    say('ready');`;

  it('ends the process at once, with 1, and names what was running', async (t) => {
    const program = launch(t, stopsWhenTold);
    await program.printed('ready');
    const repeat = setInterval(() => program.child.kill('SIGINT'), 100);
    const { exit, lines, stderr } = await program.ended.finally(() => clearInterval(repeat));
    assert.deepEqual({ exit, lines }, { exit: 1, lines: ['ready', 'stopping'] });
    assert.match(stderr, /second signal, SIGINT.*the stop hook of "server"/);
  });

  for (const [when, work] of [
    ['a tenth of a second later', ''],
    [
      'in time, but is read late because a hook blocks',
      'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);',
    ],
  ]) {
    it(`counts as the first if it comes ${when}`, async (t) => {
      const body = `
        const stop = async () => { await sleep(100); process.kill(process.pid, 'SIGINT'); ${work} await sleep(50); };
        await runApp(wiring.registerSingleton('server', plain, { stop }));
        say('ready');`;
      assert.deepEqual(await signalWhenReady(t, body), { exit: 0, lines: ['ready', 'dispose db'], stderr: '' });
    });
  }

  it('is not what npm makes of one Ctrl-C', async (t) => {
    const cwd = temporaryFolder(t);
    const counting = `let count = 0; process.on('SIGINT', () => say('signal ' + ++count));`;
    writeFileSync(join(cwd, 'app.mjs'), sourceOf(counting + stopsWhenTold));
    writeFileSync(
      join(cwd, 'package.json'),
      JSON.stringify({ scripts: { start: `exec "${process.execPath}" app.mjs` } }),
    );
    const program = follow(t, spawn('npm', ['start', '--silent', '--no-update-notifier'], { cwd, detached: true }));
    await program.printed('ready');
    // A terminal sends Ctrl-C to every process of the group.
    process.kill(-program.child.pid, 'SIGINT');
    await program.printed('stopping');
    // The system merges two signals that arrive together, so the second may never show.
    await Promise.race([program.printed('signal 2'), sleep(300)]);
    program.proceed();
    const { lines, stderr } = await program.ended;
    assert.deepEqual([lines.at(-1), stderr], ['dispose db', '']);
  });
});

describe('with no signal', () => {
  it('an app whose event loop has nothing left to do is disposed, and exits with 0', async (t) => {
    const body = `await runApp(new Container().registerSingleton('buffer', plain, { dispose: dispose('buffer') }));`;
    assert.deepEqual(await launch(t, body).ended, { exit: 0, lines: ['dispose buffer'], stderr: '' });
  });
});
