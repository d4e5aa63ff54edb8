import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import net from 'node:net';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { describe, it } from 'node:test';
import { Container } from 'mortise-di';
import { closed, failuresOf, listen, startOne, temporaryFolder } from './support/common.js';
import { launch, sourceOf } from './support/program.js';

describe('a file stream that was given 1,000 lines has them all on disk', () => {
  const lines = Array.from({ length: 1000 }, (_, i) => `line ${i}\n`);
  const fill = (stream) => (lines.forEach((line) => stream.write(line)), stream);

  const endings = {
    'after dispose()': (app) => (fill(app.resolve('log')), app.dispose()),
    'after a failed dispose()': (app) => (fill(app.resolve('log')), app.dispose({ error: new Error('crash') })),
    'after an aborted dispose()': (app) => (fill(app.resolve('log')), app.dispose({ signal: AbortSignal.abort() })),
    'after release()': (app) => (fill(app.resolve('log')), app.release('log')),
    'after its scope': (app) => app.withScope((scope) => void fill(scope.resolve('requestLog'))),
    'after a failed start': (app) =>
      assert.rejects(app.registerSingleton('job', ({ log }) => Promise.reject(fill(log))).start()),
    'if the app had ended it': (app) => (fill(app.resolve('log')).end(), app.dispose()),
    'if it had closed already': (app) => closed(fill(app.resolve('log')).end()).then(() => app.dispose()),
    'if it was corked': (app) => (app.resolve('log').cork(), fill(app.resolve('log')), app.dispose()),
  };
  for (const [title, end] of Object.entries(endings)) {
    it(title, async (t) => {
      const path = join(temporaryFolder(t), 'log');
      let stream;
      const create = () => (stream = createWriteStream(path));
      await end(new Container().registerSingleton('log', create).registerScoped('requestLog', create));
      assert.deepEqual([readFileSync(path, 'utf8'), stream.closed], [lines.join(''), true]);
    });
  }
});

describe('a writable', () => {
  it('whose flush fails reports that, and fails the transaction under it', async (t) => {
    const outcomes = [];
    const app = new Container()
      .registerScoped('tx', () => ({}), { dispose: (_, { failed }) => void outcomes.push(failed) })
      .registerScoped('export', (_tx) => createWriteStream(join(temporaryFolder(t), 'absent', 'file')), ['tx']);
    const served = app.withScope((scope) => void scope.resolve('export').write('line'));
    assert.deepEqual([await failuresOf(served, 'DISPOSE_FAILED'), outcomes], [['ENOENT'], [true]]);
  });

  it('that the app destroyed is no failure', async (t) => {
    const { app, service } = await startOne(() => createWriteStream(join(temporaryFolder(t), 'log')));
    service.destroy();
    await app.dispose();
  });

  it('that never drains is bounded by disposerTimeout', async () => {
    const { app, service } = await startOne(() => new Writable({ write() {} }));
    service.write('line');
    assert.deepEqual(await failuresOf(app.dispose({ disposerTimeout: 50 }), 'DISPOSE_FAILED'), ['TIMEOUT service']);
  });

  for (const options of [{ autoDestroy: false }, { emitClose: false }]) {
    it(`with ${JSON.stringify(options)} is flushed and destroyed`, async () => {
      const written = [];
      const write = (chunk, _, done) => setImmediate(() => (written.push(String(chunk)), done()));
      const { app, service } = await startOne(() => new Writable({ ...options, write }));
      for (const line of 'abc') service.write(line);
      await app.dispose();
      assert.deepEqual([written.join(''), service.destroyed], ['abc', true]);
    });
  }
});

describe('these are closed without a failure:', () => {
  it('a file that is half read', async () => {
    const { app, service } = await startOne(() => createReadStream(process.execPath));
    await once(service, 'readable');
    await app.dispose();
    assert.equal(service.destroyed, true);
  });

  it('a duplex stream that nobody reads', async () => {
    const { app, service } = await startOne(() => new PassThrough());
    service.write(Buffer.alloc(1e6));
    await app.dispose();
    assert.equal(service.destroyed, true);
  });

  it('a file handle, though its stop hook has closed it', async (t) => {
    const path = join(temporaryFolder(t), 'file');
    writeFileSync(path, '');
    const { app, service } = await startOne(() => open(path), { stop: (file) => file.close() });
    await app.dispose();
    assert.equal(service.fd, -1);
  });

  for (const [title, stop] of [
    ['a socket whose peer never hangs up', undefined],
    ['a socket that its stop hook ended', (socket) => socket.end()],
    ['a socket that its stop hook destroyed', (socket) => socket.destroy()],
  ]) {
    it(title, async (t) => {
      const server = net.createServer({ allowHalfOpen: true }, (peer) => t.after(() => peer.destroy()));
      t.after(() => server.close());
      await listen(server);
      const accepted = once(server, 'connection');
      const { app, service } = await startOne(() => net.connect(server.address().port, '127.0.0.1'), {
        init: (socket) => once(socket, 'connect'),
        stop,
      });
      await accepted;
      await app.dispose();
      assert.equal(service.destroyed, true);
    });
  }
});

it('process.stdout and process.stderr are left open', async (t) => {
  const body = `
    const app = new Container().registerSingleton('out', () => process.stdout).registerScoped('err', () => process.stderr);
    await app.withScope((scope) => void scope.resolve(['out', 'err']));
    await app.dispose();
    process.stdout.write('out\\n');
    process.stderr.write('err');`;
  assert.deepEqual(await launch(t, body).ended, { exit: 0, lines: ['out'], stderr: 'err' });
});

it('process.stdout is left open when it is a file, which is not readable', async (t) => {
  const path = join(temporaryFolder(t), 'out');
  const file = await open(path, 'w');
  const body = `await (await new Container().registerSingleton('out', () => process.stdout).start()).dispose(); process.stdout.write('after');`;
  execFileSync(process.execPath, ['--input-type=module', '--eval', sourceOf(body)], {
    stdio: ['ignore', file.fd, 'inherit'],
  });
  await file.close();
  assert.equal(readFileSync(path, 'utf8'), 'after');
});
