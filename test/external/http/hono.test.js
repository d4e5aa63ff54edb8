import { once } from 'node:events';
import { createAdaptorServer, upgradeWebSocket } from '@hono/node-server';
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import { etag } from 'hono/etag';
import { stream, streamSSE } from 'hono/streaming';
import { describe, expect, it, onTestFinished } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { received } from './support/clients.js';
import { fixture, serve } from './support/fixture.js';
import { sleep } from './support/site.js';

/** The error handler sets no status. */
function honoWith(handler, { earlier = [], later = [] } = {}) {
  const site = fixture();
  const hono = new Hono();
  // Twice, as a routed sub-application might.
  hono.use(...earlier, site.scopes.hono(), site.scopes.hono(), ...later);
  hono.get('/', (c, next) => (site.query(c), handler(c, site, next)));
  hono.onError((error, c) => c.text(error.code ?? error.message));
  const send = (query = '', init = {}) => hono.request(`/?id=a&${query}`, init);
  return { ...site, hono, send, ask: (...args) => received(send(...args)) };
}

/** A body from Hono's own helper, which uses the scope after the handler has returned. */
function streamRows(c, { scopes, query, ambientId }) {
  c.header('content-type', 'text/plain');
  const produce = async (body) => {
    await sleep(5);
    await body.write(`${query(c, 'row')} of ${ambientId()}`);
  };
  return scopes.stream(c, stream(c, produce));
}

describe('Hono', () => {
  it('drops the status and headers that the context was given for the success', async () => {
    const { send } = honoWith((c) => {
      c.status(201);
      c.header('set-cookie', 'order=1');
      c.header('x-request-id', '7');
      return c.json({});
    });
    const { status, headers } = await send('commit=fail');
    expect([status, headers.get('set-cookie'), headers.get('x-request-id')]).toEqual([500, null, '7']);
    expect(headers.get('content-type')).toMatch(/^text\/plain/);
  });

  it.each([
    ['throws what is no Error', () => Promise.reject('boom')],
    ['gives no response', () => {}],
    ['sets c.error', (c) => ((c.error = new Error('boom')), c.text('sorry'))],
  ])('rolls back when the handler %s', async (_kind, handler) => {
    const { ask, events } = honoWith(handler);
    await ask();
    await events().toEqual(['insert', 'rollback']);
  });

  it('keeps the scope for the stream helper', async () => {
    const { ask, eventsNow } = honoWith(streamRows);
    expect(await ask()).toEqual([200, 'row of a']);
    expect(await eventsNow()).toEqual(['insert', 'row', 'commit']);
  });

  it.each([stream, streamSSE])('rolls back a throw that a stream helper puts in c.error', async (helper) => {
    const { ask, events, reported } = honoWith((c, { scopes }) => {
      const fail = () => sleep(5).then(() => Promise.reject(new Error('boom')));
      return scopes.stream(
        c,
        helper(c, fail, async (error) => void (c.error = error)),
      );
    });
    expect(await ask()).toBe('broken off');
    await events().toEqual(['insert', 'rollback']);
    await reported().toEqual(['boom']);
  });

  it.each(['earlier', 'later'])('follows a stream through compression that is mounted %s', async (place) => {
    const { send, ask, eventsNow } = honoWith(streamRows, { [place]: [compress({ threshold: 0 })] });
    const init = { headers: { 'accept-encoding': 'gzip' } };
    const body = (await send('', init)).body.pipeThrough(new DecompressionStream('gzip'));
    expect(await new Response(body).text()).toBe('row of a');
    expect(await eventsNow()).toEqual(['insert', 'row', 'commit']);
    expect(await ask('commit=fail', init)).toBe('broken off');
  });

  it('treats a stream that later middleware has read to its end as a plain body', async () => {
    const { ask, events } = honoWith(streamRows, { later: [etag()] });
    expect(await ask()).toEqual([200, 'row of a']);
    expect(await ask('commit=fail')).toEqual([500, 'DISPOSE_FAILED']);
    await events().toEqual(['insert', 'row', 'commit', 'insert', 'row', 'commit failed']);
  });

  it('cancels a stream that is not returned, and ends the scope with the reply that is', async () => {
    const { ask, eventsNow } = honoWith((c, { scopes, note }) => {
      scopes.stream(c, new Response(new ReadableStream({ cancel: () => note('cancelled') })));
      throw new Error('boom');
    });
    expect(await ask()).toEqual([200, 'boom']);
    expect(await eventsNow()).toEqual(['insert', 'cancelled', 'rollback']);
  });
});

describe('a WebSocket in Hono on Node', () => {
  async function connect(query) {
    const site = honoWith((c, { note }) =>
      upgradeWebSocket(c, {
        onOpen: () => note('upgraded'),
        onMessage: ({ data }, socket) => socket.send(`echo ${data}`),
      }),
    );
    const websocket = { server: new WebSocketServer({ noServer: true }) };
    const { port } = await serve(createAdaptorServer({ fetch: site.hono.fetch, websocket }));
    const socket = new WebSocket(`ws://127.0.0.1:${port}/?id=a&${query}`);
    onTestFinished(() => socket.terminate());
    return { ...site, socket };
  }

  it('has its handshake committed before the upgrade, and holds up no shutdown', async () => {
    const { socket, app, events } = await connect('');
    await once(socket, 'open');
    await events().toEqual(['insert', 'commit', 'upgraded']);
    await app.dispose();
    socket.send('hello');
    expect(String((await once(socket, 'message'))[0])).toBe('echo hello');
  });

  it('is not upgraded after a failed commit', async () => {
    const { socket, events } = await connect('commit=fail');
    await expect(once(socket, 'open')).rejects.toThrow();
    await events().toEqual(['insert', 'commit failed']);
  });
});
