import { Readable } from 'node:stream';
import Koa from 'koa';
import compress from 'koa-compress';
import { describe, expect, it } from 'vitest';
import { fixture, serve } from './support/fixture.js';

async function serveWith(handler, ...earlier) {
  const site = fixture();
  const koa = new Koa();
  koa.silent = true;
  for (const middleware of earlier) koa.use(middleware);
  // Twice, as a mounted application might.
  koa.use(site.scopes.koa()).use(site.scopes.koa());
  koa.use((ctx) => (site.query(ctx), handler(ctx, site)));
  return { ...site, ...(await serve(koa.callback())) };
}

const text = 'order '.repeat(2000);

describe('Koa', () => {
  it.each([
    ['JSON', (ctx) => (ctx.body = { ok: true })],
    ['a Buffer', (ctx) => (ctx.body = Buffer.from('ok'))],
    ['a Blob', (ctx) => (ctx.body = new Blob(['ok']))],
    ['a redirect', (ctx) => ctx.redirect('/orders')],
    [
      'a reply that bypasses Koa',
      (ctx) => ((ctx.respond = false), (ctx.status = 200), setTimeout(() => ctx.res.end())),
    ],
  ])('answers a failed commit with its own 500 in place of %s', async (_kind, handler) => {
    const { ask, events } = await serveWith(handler);
    expect((await ask())[0]).toBeLessThan(400);
    expect(await ask('commit=fail')).toEqual([500, 'Internal Server Error']);
    await events().toEqual(['insert', 'commit', 'insert', 'commit failed']);
  });

  it('rolls back when the body is no valid JSON', async () => {
    const { ask, events } = await serveWith((ctx) => (ctx.body = { id: 1n }));
    expect(await ask()).toEqual([500, 'Internal Server Error']);
    await events().toEqual(['insert', 'rollback']);
  });

  it('commits when earlier middleware turns a 404 into a success', async () => {
    const fallback = (ctx, next) => next().then(() => (ctx.body = 'fallback'));
    const { ask, eventsNow } = await serveWith(() => {}, fallback);
    expect(await ask()).toEqual([200, 'fallback']);
    expect(await eventsNow()).toEqual(['insert', 'commit']);
  });

  it('leaves no trace of the success for error middleware that sets nothing', async () => {
    const { ask } = await serveWith(
      (ctx) => (ctx.body = { secret: 1 }),
      (_ctx, next) => next().catch(() => {}),
    );
    expect(await ask('commit=fail')).toEqual([500, 'Internal Server Error']);
  });

  it.each([
    ['text', () => text, [500, 'Internal Server Error']],
    ['a stream', () => Readable.from([text]), 'broken off'],
  ])('compresses %s', async (_kind, body, afterFailure) => {
    const { send, ask } = await serveWith((ctx) => Object.assign(ctx, { body: body(), type: 'text' }), compress());
    const response = await send();
    expect([response.headers.get('content-encoding'), await response.text()]).toEqual(['gzip', text]);
    expect(await ask('commit=fail')).toEqual(afterFailure);
  });
});
