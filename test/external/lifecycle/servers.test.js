import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import Fastify from 'fastify';
import { Container } from 'mortise-di';
import { closed, failuresOf, listen, startOne } from './support/common.js';

const portOf = (server) => (server.server ?? server).address().port;

async function getHttp1(server) {
  const [response] = await once(http.get({ host: '127.0.0.1', port: portOf(server), agent: false }), 'response');
  return response;
}

async function getHttp2(server) {
  const session = http2.connect(`http://127.0.0.1:${portOf(server)}`).on('error', () => {});
  const stream = session.request().once('close', () => session.close());
  await once(stream, 'response');
  return stream;
}

/** A server that can end its connections by force, which only an HTTP/1 server can by itself. */
function withConnections(server) {
  const sockets = new Set();
  server.closeAllConnections = () => sockets.forEach((socket) => socket.destroy());
  return server.on('connection', (socket) => sockets.add(socket));
}

const nodeServer = { start: listen, abort: (server) => server.closeAllConnections() };

/** `create(onStream)` makes a server that hands over each response, and leaves it open. */
const kinds = {
  'node:http': {
    ...nodeServer,
    create: (onStream) => http.createServer((_, response) => onStream(response)),
    get: getHttp1,
  },
  'node:http2': {
    ...nodeServer,
    create: (onStream) => withConnections(http2.createServer((_, response) => onStream(response))),
    get: getHttp2,
  },
  'node:net': {
    ...nodeServer,
    create: (onStream) => withConnections(net.createServer(onStream)),
    get: async (server, socket = net.connect(portOf(server), '127.0.0.1')) => (await once(socket, 'readable'), socket),
  },
  Fastify: {
    create: (onStream) => Fastify().get('/', (_, reply) => void onStream(reply.hijack().raw)),
    start: (server) => server.listen({ host: '127.0.0.1', port: 0 }),
    abort: (server) => server.server.closeAllConnections(),
    get: getHttp1,
  },
};

for (const [name, { create, start, abort, get }] of Object.entries(kinds)) {
  const isListening = (server) => (server.server ?? server).listening;
  const stops = { 'a stop hook that calls close()': (server) => server.close() };
  if (name !== 'Fastify')
    stops['a stop hook that waits for the close'] = (server) => new Promise((done) => server.close(done));

  describe(`a ${name} server`, () => {
    it('that never listened is no failure', async () => {
      const app = new Container().registerSingleton('server', () => create(), { start, stop: assert.fail });
      app.resolve('server');
      await app.dispose();
    });

    // Fastify's close() doesn't cancel a listen() that is under way.
    if (name !== 'Fastify')
      it('that has only just been told to listen is not left listening', async (t) => {
        const { app, service } = await startOne(create);
        t.after(() => service.close());
        const listening = start(service);
        await app.dispose();
        await Promise.race([listening, sleep(100)]);
        assert.equal(isListening(service), false);
      });

    it('that the app closed is no failure', async () => {
      const { app, service } = await startOne(create, { start });
      await new Promise((resolve) => service.close(resolve));
      await app.dispose();
    });

    it('whose port is taken fails the start with that error alone', async (t) => {
      const other = net.createServer();
      t.after(() => other.close());
      await listen(other);
      const address = { host: '127.0.0.1', port: portOf(other) };
      const start = (server) => (server.server ? server.listen(address) : once(server.listen(address), 'listening'));
      assert.deepEqual(await failuresOf(startOne(create, { start, stop: assert.fail }), 'START_FAILED'), [
        'EADDRINUSE',
      ]);
    });

    for (const [how, stop] of Object.entries({ ...stops, 'no stop hook': undefined })) {
      async function streaming(t, options) {
        let produced;
        const { app, service } = await startOne(() => create((stream) => (produced = stream).write('first ')), {
          start,
          stop,
          ...options,
        });
        t.after(() => abort(service));
        return { app, service, received: await get(service), finish: () => produced.end('last') };
      }

      describe(`with ${how}`, () => {
        it('shuts down cleanly', async () => {
          const { app, service } = await startOne(create, { start, stop });
          assert.equal(isListening(service), true);
          await app.dispose();
          assert.equal(isListening(service), false);
        });

        it('lets an open stream finish before dispose() ends', async (t) => {
          const { app, service, received, finish } = await streaming(t, { abort: assert.fail });
          let isDisposed = false;
          const disposed = app.dispose({ timeout: 60_000 }).then(() => (isDisposed = true));
          while (isListening(service)) await new Promise(setImmediate);
          await new Promise(setImmediate);
          assert.equal(isDisposed, false);
          finish();
          assert.equal(await text(received), 'first last');
          await disposed;
        });

        it('is closed by force at the timeout, through abort', async (t) => {
          const { app, received } = await streaming(t, { abort });
          const cutOff = closed(received.resume());
          const errors = await app.dispose({ timeout: 50 }).then(
            () => [],
            (error) => error.errors,
          );
          // With no stop hook, the timeout cuts off nothing: abort lets the disposer end.
          if (stop)
            assert.deepEqual(
              errors.map(({ code, key }) => [code, key]),
              [['TIMEOUT', 'service']],
            );
          await cutOff;
        });

        if (!stop) return;

        it('holds dispose() only until the timeout, with no abort', async (t) => {
          const { app } = await streaming(t);
          assert.deepEqual(await failuresOf(app.dispose({ timeout: 50 }), 'DISPOSE_FAILED'), ['TIMEOUT service']);
        });

        it('holds dispose() only until its signal aborts', async (t) => {
          const { app } = await streaming(t);
          await app.dispose({ signal: AbortSignal.timeout(50) });
        });
      });
    }
  });
}
