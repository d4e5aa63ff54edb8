import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import compress from '@fastify/compress';
import serveStatic from '@fastify/static';
import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import { describe, expect, it, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { listenHttp2, rawConnection } from './support/clients.js';
import { fixture, serve } from './support/fixture.js';
import { sleep } from './support/site.js';

/** `mount` adds the routes. The error handler takes its time, and sets no status. */
async function serveWith(mount, options = {}) {
  const site = fixture();
  const fastify = Fastify(options);
  await fastify.register(site.scopes.fastify());
  fastify.setErrorHandler((error) => sleep(20).then(() => error.code ?? error.message));
  await mount(fastify, site);
  await fastify.ready();
  return { ...site, fastify, ...(await serve(fastify.server, options.http2 ? listenHttp2 : undefined)) };
}

const serveRoute = (handler, options) =>
  serveWith(
    (fastify, site) => void fastify.get('/', (request, reply) => handler(reply, site.query(request), site)),
    options,
  );

describe('a Fastify handler', () => {
  const styles = {
    'returns its body': (_reply, body) => body,
    'sends its body': (reply, body) => void reply.send(body),
    'sends its body later': (reply, body) => void setTimeout(() => reply.send(body), 5),
    'returns reply.send()': async (reply, body) => reply.send(body),
    'returns reply.send() and is not async': (reply, body) => reply.send(body),
    'awaits reply.send()': async (reply, body) => void (await reply.send(body)),
    'sends, and goes on a while': async (reply, body) => (reply.send(body), sleep(10)),
    'returns the reply, and sends later': async (reply, body) => (setTimeout(() => reply.send(body), 5), reply),
    'ends the raw response': (reply, body) => void reply.raw.end(body),
  };

  describe.each(Object.entries(styles))('that %s', (_style, handler) => {
    it('commits first', async () => {
      const { ask, eventsNow } = await serveRoute(handler);
      expect(await ask()).toEqual([200, 'insert']);
      expect(await eventsNow()).toEqual(['insert', 'commit']);
    });

    it.each(['fail', 'fail-at-once'])('gives way to the error handler (commit=%s)', async (commit) => {
      const { ask, reported } = await serveRoute(handler);
      expect(await ask(`commit=${commit}`)).toEqual([500, 'DISPOSE_FAILED']);
      await reported().toEqual([]);
    });
  });

  it('that has hijacked the reply gets a plain 500 for a failed commit', async () => {
    const { ask, reported } = await serveRoute((reply, body) => void reply.hijack().raw.end(body));
    expect(await ask()).toEqual([200, 'insert']);
    expect(await ask('commit=fail')).toEqual([500, 'Internal Server Error']);
    await reported().toEqual(['DISPOSE_FAILED']);
  });

  it('keeps its reply if it then throws, which goes to onError', async () => {
    const { ask, events, reported } = await serveRoute(async (reply, body) => {
      reply.send(body);
      throw new Error('boom');
    });
    expect(await ask()).toEqual([200, 'insert']);
    await events().toEqual(['insert', 'commit']);
    await reported().toEqual(['boom']);
  });

  it('keeps its `this`, and the config of its route', async () => {
    const { ask } = await serveWith((fastify) => {
      fastify.decorate('shop', 'tools').get('/', { config: { unit: 'cm' } }, function (request) {
        return `${this.shop} ${request.routeOptions.config.unit}`;
      });
    });
    expect(await ask()).toEqual([200, 'tools cm']);
  });

  it.each([
    ['its body is no valid JSON', () => ({ id: 1n })],
    ['a header is invalid', (reply) => (reply.header('x-name', 'a\nb'), 'ok')],
    ['it sends an error', (reply) => void reply.send(new Error('boom'))],
  ])('rolls back when %s', async (_kind, handler) => {
    const { ask, events } = await serveRoute(handler);
    await ask();
    await events().toEqual(['insert', 'rollback']);
  });

  it('rolls back when it overruns handlerTimeout', async () => {
    const { ask, events, openGate } = await serveRoute((_reply, _body, { gate }) => gate(), { handlerTimeout: 10 });
    expect((await ask())[1]).toBe('FST_ERR_HANDLER_TIMEOUT');
    await events().toEqual(['insert', 'rollback']);
    await openGate();
  });

  it('sends trailers', async () => {
    const { fastify, ask } = await serveRoute((reply, body) => (reply.trailer('x-sum', async () => '7'), body));
    expect((await fastify.inject('/?id=a')).trailers).toEqual({ 'x-sum': '7' });
    expect(await ask('commit=fail')).toBe('broken off');
  });

  it('sends a large body on HTTP/2, which Fastify writes in parts', async () => {
    const text = 'x'.repeat(300_000);
    const { ask } = await serveRoute(() => text, { http2: true });
    expect(await ask()).toEqual([200, text]);
    expect(await ask('commit=fail')).toBe('broken off');
  });
});

describe('a Fastify hook', () => {
  describe.each(['onRequest', 'preParsing', 'preValidation', 'preHandler'])(
    '%s that answers without `return reply`',
    (name) => {
      const serveRefusing = (status, afterwards) =>
        serveWith((fastify, { query, note }) => {
          fastify.addHook(name, async (request, reply) => {
            query(request, 'check');
            reply.code(status).send('refused');
            await afterwards?.();
          });
          if (!afterwards) fastify.addHook('preHandler', async () => note('later hook'));
          fastify.get('/', () => (note('handler'), 'secret'));
        });

      it.each([
        [401, 'rollback'],
        [302, 'commit'],
      ])('stops the request with a %i', async (status, outcome) => {
        const { ask, events } = await serveRefusing(status);
        expect(await ask()).toEqual([status, 'refused']);
        await events().toEqual(['check', outcome]);
      });

      it('stops the request even while the error handler replaces that answer', async () => {
        const { ask, events } = await serveRefusing(302, () => sleep(5));
        expect(await ask('commit=fail-at-once')).toEqual([500, 'DISPOSE_FAILED']);
        await events().toEqual(['check', 'commit failed']);
      });
    },
  );

  it('onSend has the scope, and rolls it back by throwing', async () => {
    const { ask, events } = await serveWith((fastify, { query }) => {
      const onSend = async (request, _reply, payload) => {
        if (payload === 'insert') throw new Error(query(request, 'audit'));
      };
      fastify.get('/', { onSend }, (request) => query(request));
    });
    expect((await ask())[1]).toBe('audit');
    await events().toEqual(['insert', 'audit', 'rollback']);
  });
});

describe('a hang-up in Fastify', () => {
  it.each(['onRequest', 'preHandler'])('waits for an %s hook and the handler after it', async (name) => {
    const { ask, hangUp, openGate, events } = await serveWith((fastify, { query, gate }) => {
      fastify.addHook(name, (request) => (query(request, 'check'), gate()));
      fastify.get('/', (request) => query(request));
    });
    void ask();
    await events().toEqual(['check']);
    await hangUp();
    await openGate();
    await events().toEqual(['check', 'insert', 'rollback']);
  });

  it.each(['during', 'before'])('ends the scope when it comes %s the parsing of the body', async (when) => {
    const { port, openGate, events } = await serveWith((fastify, { query, gate }) => {
      fastify.addHook('onRequest', async (request) => (query(request, 'check'), when === 'before' && gate()));
      fastify.post('/', (request) => query(request));
    });
    const head = 'POST /?id=a HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: 9\r\n\r\n';
    const { socket } = rawConnection(port, head, 'part');
    await events().toEqual(['check']);
    socket.destroy();
    await sleep(30);
    await openGate();
    await events().toEqual(['check', 'rollback']);
  });

  it('does not wait for a handler that writes events to the raw response and awaits the reply', async () => {
    const { send, hangUp, events } = await serveRoute(async (reply) => (reply.raw.write('data: 1\n\n'), reply));
    await send();
    await hangUp();
    await events().toEqual(['insert', 'rollback']);
  });

  it('ends the scope of a route that was added before the plugin had loaded', async () => {
    const { scopes, query, events } = fixture();
    const fastify = Fastify();
    fastify.register(scopes.fastify());
    await fastify.get('/', async (request) => void (query(request), await once(request.socket, 'close'))).ready();
    const { ask, hangUp } = await serve(fastify.server);
    void ask();
    await events().toEqual(['insert']);
    await hangUp();
    await events().toEqual(['insert', 'rollback']);
  });
});

describe('Fastify plugins', () => {
  it('share one scope when a nested one registers the adapter again', async () => {
    const { ask, events } = await serveWith((fastify, { scopes, query }) => {
      fastify.addHook('onRequest', async (request) => void query(request, 'outer'));
      fastify.register(async (nested) => {
        await nested.register(scopes.fastify());
        nested.get('/', (request) => query(request, 'inner'));
      });
    });
    expect(await ask()).toEqual([200, 'inner']);
    await events().toEqual(['outer', 'inner', 'commit']);
  });

  it('@fastify/compress compresses a success, and gives none after a failed commit', async () => {
    const text = 'order '.repeat(2000);
    const { send, ask } = await serveWith(async (fastify, { query }) => {
      await fastify.register(compress);
      fastify.get('/', (request) => query(request) + text);
    });
    const response = await send();
    expect([response.headers.get('content-encoding'), await response.text()]).toEqual(['gzip', `insert${text}`]);
    // It streams a body or sends it whole, depending on its size and on the machine.
    expect(['broken off', [500, 'DISPOSE_FAILED']]).toContainEqual(await ask('commit=fail'));
  });

  it.each([
    ['package.json', [500, 'DISPOSE_FAILED']],
    ['package-lock.json', 'broken off'],
  ])('@fastify/static sends %s only after a commit', async (file, afterFailure) => {
    const root = fileURLToPath(new URL('.', import.meta.url));
    const { ask } = await serveWith(async (fastify, { query }) => {
      await fastify.register(serveStatic, { root, serve: false });
      fastify.get('/', (request, reply) => (query(request), reply.sendFile(file)));
    });
    expect(await ask()).toEqual([200, readFileSync(root + file, 'utf8')]);
    expect(await ask('commit=fail')).toEqual(afterFailure);
  });
});

describe.each(['before', 'after'])('@fastify/websocket, registered %s the adapter,', (order) => {
  async function serveSockets() {
    const site = fixture();
    const fastify = Fastify();
    const plugins = [websocket, site.scopes.fastify()];
    for (const plugin of order === 'before' ? plugins : plugins.reverse()) await fastify.register(plugin);
    async function preHandler(request, reply) {
      site.query(request, 'check');
      if (request.query.refuse) reply.code(Number(request.query.refuse)).send();
    }
    function echo(socket, request) {
      site.note('upgraded');
      socket.on('message', (message) => socket.send(`${request.query.id}: ${message}`));
    }
    fastify.get('/', { websocket: true, preHandler }, echo);
    fastify.get('/both', { wsHandler: echo, preHandler: [preHandler] }, (request) => site.query(request));
    await fastify.ready();
    const { port } = await serve(fastify.server);
    function connect(path) {
      const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`);
      onTestFinished(() => socket.terminate());
      return once(socket, 'open').then(() => socket);
    }
    return { ...site, fastify, connect };
  }

  async function echoed(socket) {
    socket.send('hello');
    return String((await once(socket, 'message'))[0]);
  }

  it.each(['/', '/both'])('commits the handshake of %s before the upgrade, and holds up no shutdown', async (path) => {
    const { connect, app, eventsNow } = await serveSockets();
    const socket = await connect(`${path}?id=a`);
    expect(await eventsNow()).toEqual(['check', 'commit', 'upgraded']);
    await app.dispose();
    expect(await echoed(socket)).toBe('a: hello');
  });

  it.each([
    ['commit=fail', 500, 'commit failed'],
    ['refuse=401', 401, 'rollback'],
    ['refuse=302', 302, 'commit'],
  ])('does not upgrade with %s', async (query, status, outcome) => {
    const { connect, events } = await serveSockets();
    await expect(connect(`/?id=a&${query}`)).rejects.toThrow(`Unexpected server response: ${status}`);
    await events().toEqual(['check', outcome]);
  });

  it('keeps the scope for the plain handler of the same route', async () => {
    const { fastify, eventsNow } = await serveSockets();
    expect((await fastify.inject('/both?id=a')).body).toBe('insert');
    expect(await eventsNow()).toEqual(['check', 'insert', 'commit']);
  });

  it('works under injectWS', async () => {
    const { fastify, eventsNow } = await serveSockets();
    const socket = await fastify.injectWS('/?id=a');
    onTestFinished(() => socket.terminate());
    expect(await echoed(socket)).toBe('a: hello');
    expect(await eventsNow()).toEqual(['check', 'commit', 'upgraded']);
  });
});
