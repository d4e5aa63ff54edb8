// The many ways to write to a Node response, which Express, Koa and Fastify share with `scopes.node`.
import { once } from 'node:events';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { listenHttp1, listenHttp2, rawConnection, rawGet } from './support/clients.js';
import { fixture, serve } from './support/fixture.js';
import { sleep } from './support/site.js';

describe.each([
  ['HTTP/1', listenHttp1],
  ['HTTP/2', listenHttp2],
])('a Node response on %s', (_protocol, listen) => {
  /** The handler gets the response, once the transaction has been used. */
  async function serveWith(handler) {
    const site = fixture();
    const listener = site.scopes.node((req, res) => {
      site.query(req);
      return handler(res, site, req);
    });
    return { ...site, ...(await serve(listener, listen)) };
  }

  const endLater = (res) => sleep(30).then(() => res.end());
  const completeWrites = {
    'writeHead and end': (res) => res.writeHead(200).end('héllo'),
    'a length in the object of writeHead': (res) => res.writeHead(200, { 'Content-Length': 6 }).write('héllo'),
    'a length in a flat list': (res) => res.writeHead(200, ['Content-Length', '6']).write('héllo'),
    'a length in a list of pairs': (res) => res.writeHead(200, [['Content-Length', '6']]).write('héllo'),
    'a length and two writes': (res) => (res.setHeader('content-length', 6), res.write('hé'), res.write('llo')),
    'a length and hex': (res) => res.writeHead(200, { 'content-length': 6 }).write('68c3a96c6c6f', 'hex'),
    'a length and base64': (res) => res.writeHead(200, { 'content-length': 6 }).write('aMOpbGxv', 'base64'),
    'a length and latin1': (res) => res.writeHead(200, { 'content-length': 6 }).write('hÃ©llo', 'latin1'),
  };

  describe.each(Object.entries(completeWrites))('that is written by %s', (_style, write) => {
    const handler = (res) => (write(res), res.writableEnded || endLater(res));

    it('arrives whole after a commit', async () => {
      const { ask, eventsNow } = await serveWith(handler);
      expect(await ask()).toEqual([200, 'héllo']);
      expect(await eventsNow()).toEqual(['insert', 'commit']);
    });

    it('is broken off after a failed commit', async () => {
      const { ask, reported } = await serveWith(handler);
      expect(await ask('commit=fail')).toBe('broken off');
      await reported().toEqual(['DISPOSE_FAILED']);
    });
  });

  const emptyReplies = {
    'writeHead(204)': [204, (res) => res.writeHead(204, { 'x-kept': ['1'] })],
    'flushHeaders on a 204': [204, (res) => ((res.statusCode = 204), res.flushHeaders())],
    'flushHeaders with a length of 0': [200, (res) => res.writeHead(200, { 'content-length': 0 }).flushHeaders()],
  };

  it.each(Object.entries(emptyReplies))(
    'gives no success by %s if the commit fails',
    async (_style, [status, write]) => {
      const { ask } = await serveWith((res) => (write(res), endLater(res)));
      expect(await ask()).toEqual([status, '']);
      expect(await ask('commit=fail')).not.toEqual([status, '']);
    },
  );

  it('answers HEAD with the headers of an endless stream', async () => {
    const { ask, events } = await serveWith((res) => res.flushHeaders());
    expect(await ask('', { method: 'HEAD' })).toEqual([200, '']);
    await events().toEqual(['insert', 'commit']);
  });

  it.each([
    ['', 'commit'],
    ['commit=fail', 'commit failed'],
  ])('lets a handler await the callback of end (%s)', async (query, outcome) => {
    const { ask, events } = await serveWith(async (res, { note }) => {
      await promisify(res.end).call(res, 'done');
      note('handler goes on');
    });
    await ask(query);
    await events().toEqual(['insert', outcome, 'handler goes on']);
  });

  it('lets a handler await its last write, and reuse the buffer', async () => {
    const { ask } = await serveWith(async (res) => {
      const buffer = Buffer.from('first');
      res.setHeader('content-length', 5);
      await promisify(res.write).call(res, buffer);
      buffer.fill(0);
      res.end();
    });
    expect(await ask()).toEqual([200, 'first']);
  });

  it('counts as sent while it is held, and can no longer be changed', async () => {
    const { send, events } = await serveWith((res, { note }) => {
      res.statusCode = 302;
      note([res.headersSent, res.writableEnded].join());
      res.end('moved');
      note([res.headersSent, res.writableEnded].join());
      res.statusCode = 200;
      for (const change of ['setHeader', 'appendHeader', 'removeHeader', 'writeHead']) {
        expect(() => res[change]('x-secret', '1')).toThrow(expect.objectContaining({ code: 'ERR_HTTP_HEADERS_SENT' }));
      }
      note('checked');
    });
    const response = await send();
    expect([response.status, response.headers.has('x-secret'), await response.text()]).toEqual([302, false, 'moved']);
    await events().toEqual(['insert', 'false,false', 'true,true', 'checked', 'commit']);
  });

  it('keeps a reply that is followed by a throw, which goes to onError', async () => {
    const { ask, events, reported } = await serveWith((res, { query }, req) => (res.end('done'), query(req, 'late')));
    expect(await ask()).toEqual([200, 'done']);
    await events().toEqual(['insert', 'commit']);
    await reported().toEqual(['SCOPE_REQUIRED']);
  });

  it('is broken off by a throw after its first part', async () => {
    const { ask, events, reported } = await serveWith(async (res) => {
      res.write('part');
      await sleep(10);
      throw new Error('boom');
    });
    expect(await ask()).toBe('broken off');
    await events().toEqual(['insert', 'rollback']);
    await reported().toEqual(['boom']);
  });

  it('is broken off if the status turns into a failure after the headers', async () => {
    const { ask, events } = await serveWith((res) => (res.write('part'), (res.statusCode = 500), res.end()));
    expect(await ask()).toBe('broken off');
    await events().toEqual(['insert', 'rollback']);
  });

  it('rolls back when the handler destroys it, even if it then calls end', async () => {
    const { ask, events } = await serveWith((res) => (res.write('part'), res.destroy(), res.end()));
    expect(await ask()).toBe('broken off');
    await events().toEqual(['insert', 'rollback']);
  });

  it('rolls back when Node refuses the body', async () => {
    const { ask, events, reported } = await serveWith((res) => res.end(42));
    expect(await ask()).not.toEqual([200, '']);
    await events().toEqual(['insert', 'rollback']);
    await reported().toEqual(['ERR_INVALID_ARG_TYPE']);
  });

  it('waits for a handler that has begun its body when the client hangs up', async () => {
    const { send, hangUp, openGate, events } = await serveWith(async (res, { gate, query }, req) => {
      res.write('part');
      await gate();
      query(req, 'second');
    });
    await send();
    await hangUp();
    await openGate();
    await events().toEqual(['insert', 'second', 'rollback']);
  });

  it.each(['before', 'after'])('does not wait for a handler that awaits "drain" from %s a hang-up', async (when) => {
    const { send, hangUp, openGate, events } = await serveWith(async (res, { gate }) => {
      res.write('part');
      if (when === 'after') await gate();
      await once(res, 'drain');
    });
    await send();
    await hangUp();
    await openGate();
    await events().toEqual(['insert', 'rollback']);
  });

  it("has the ambient scope in the request's events", async () => {
    const { ask } = await serveWith((res, { ambientId }, req) => {
      req.resume().on('end', () => res.end(ambientId()));
    });
    expect(await ask('', { method: 'POST', body: 'x'.repeat(200_000) })).toEqual([200, 'a']);
  });

  it('waits for the scopes of two containers', async () => {
    const [outer, inner] = [fixture(), fixture()];
    const handler = (req, res) => res.end(outer.query(req) + inner.query(req));
    const { ask } = await serve(outer.scopes.node(inner.scopes.node(handler)), listen);
    expect(await ask()).toEqual([200, 'insertinsert']);
    expect([await outer.eventsNow(), await inner.eventsNow()]).toEqual(Array(2).fill(['insert', 'commit']));
    expect((await ask('commit=fail'))[0]).toBe(500);
    await outer.events().toEqual(['insert', 'commit', 'insert', 'rollback']);
  });
});

describe('on HTTP/1', () => {
  it('resets an HTTP/1.0 connection, where a close would end the body', async () => {
    const { scopes, query } = fixture();
    const { port } = await serve(scopes.node((req, res) => (res.write(query(req)), sleep(50).then(() => res.end()))));
    const connection = rawConnection(port, rawGet('/?id=a&commit=fail', '1.0'));
    await expect.poll(() => connection.error?.code).toBe('ECONNRESET');
  });

  it('delivers a held reply though the server is closed meanwhile', async () => {
    const { scopes, query, events, openGate } = fixture();
    const { ask, server } = await serve(scopes.node((req, res) => res.end(query(req))));
    const pending = ask('commit=wait');
    await events().toEqual(['insert', 'commit begun']);
    server.close();
    await openGate();
    expect(await pending).toEqual([200, 'insert']);
  });
});
