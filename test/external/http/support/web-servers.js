// The site as a fetch handler and as a Hono app. This file runs on every runtime.
import { Hono } from 'hono';
import { createSite } from './site.js';

function toStream(iterable) {
  const iterator = iterable[Symbol.asyncIterator]();
  async function pull(controller) {
    const { done, value } = await iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  }
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

function respond(site, request, { status, headers, body }) {
  if (typeof body !== 'object') return new Response(body, { status, headers });
  return site.scopes.stream(request, new Response(toStream(body), { status, headers }));
}

/** `request` is what handlers get, and `watched` is the `Request` in it. */
function watchHangUp(site, request, watched, env) {
  const socket = env?.incoming?.stream ?? env?.incoming?.socket;
  if (socket) socket.setMaxListeners(0).once('close', () => site.noteHangUp(request));
  else watched.signal.addEventListener('abort', () => site.noteHangUp(request));
}

const bodyOf = (request) => (request.headers.get('content-type') === 'application/json' ? request.json() : undefined);

export function fetchSite(options) {
  const site = createSite((request) => request.url, options);
  const handler = site.scopes.fetch(async (request) => {
    const name = new URL(request.url).pathname.slice(1);
    if (!site.routeNames.includes(name)) return new Response('Not Found', { status: 404 });
    return respond(site, request, await site.handle(name, request, await bodyOf(request)));
  });
  async function fetch(request, ...rest) {
    watchHangUp(site, request, request, rest[0]);
    await site.before(request);
    return handler(request, ...rest);
  }
  return { site, fetch };
}

export function honoSite(options) {
  const site = createSite((c) => c.req.url, options);
  const hono = new Hono();
  hono.use(async (c, next) => {
    watchHangUp(site, c, c.req.raw, c.env);
    await site.before(c);
    await next();
  });
  hono.use(site.scopes.hono());
  hono.use(async (c, next) => {
    const { refuse } = site.queryOf(c);
    if (refuse) return c.text('refused', Number(refuse));
    await next();
  });
  for (const name of site.routeNames) {
    hono.all(`/${name}`, async (c) => respond(site, c, await site.handle(name, c, await bodyOf(c.req.raw))));
  }
  hono.onError(async (error, c) => {
    const { status, body } = await site.handleError(error, c);
    return c.text(body, status);
  });
  return { site, hono, fetch: hono.fetch };
}
