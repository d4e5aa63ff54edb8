// The site on the frameworks that write to a Node response. Each gives `{ site, listener }` or a Fastify instance.
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { bodyParser } from '@koa/bodyparser';
import Fastify from 'fastify';
import Koa from 'koa';
import { createSite } from './site.js';

const isStream = (body) => typeof body === 'object';
const toStream = (body) => Readable.from(body, { highWaterMark: 0 });

function watchHangUp(site, request, raw) {
  (raw.stream ?? raw.socket).setMaxListeners(0).once('close', () => site.noteHangUp(request));
}

export function nodeSite(options) {
  const site = createSite((req) => req.url, options);
  const handler = site.scopes.node(async (req, res) => {
    const name = req.url.slice(1).split('?')[0];
    if (!site.routeNames.includes(name)) return res.writeHead(404).end('Not Found');
    const parsed = req.headers['content-type'] === 'application/json' ? await json(req) : undefined;
    const { status, headers, body } = await site.handle(name, req, parsed);
    res.statusCode = status;
    for (const [header, value] of Object.entries(headers)) res.setHeader(header, value);
    // On HTTP/2, Node refuses a write in reply to HEAD.
    if (req.method === 'HEAD') res.end();
    else if (isStream(body)) await pipeline(toStream(body), res);
    else res.end(body);
  });
  async function listener(req, res) {
    watchHangUp(site, req, req);
    await site.before(req);
    handler(req, res);
  }
  return { site, listener };
}

export function expressSite(express, options) {
  const site = createSite((req) => req.originalUrl, options);
  const { scopes } = site;
  function send(res, { status, headers, body }) {
    res.status(status).set(headers);
    return isStream(body) ? pipeline(toStream(body), res).catch(() => {}) : res.send(body);
  }
  const listener = express();
  listener.use((req, _res, next) => {
    watchHangUp(site, req, req);
    site.before(req).then(next);
  });
  listener.use(scopes.express(), express.json());
  listener.use((req, res, next) => {
    if (req.query.refuse) res.status(Number(req.query.refuse)).send('refused');
    if (!res.headersSent) next();
  });
  for (const name of site.routeNames) {
    listener.all(
      `/${name}`,
      scopes.handler(async (req, res) => send(res, await site.handle(name, req, req.body))),
    );
  }
  listener.use((error, req, res, _next) => site.handleError(error, req).then((answer) => send(res, answer)));
  return { site, listener };
}

export function koaSite(options) {
  const site = createSite((ctx) => ctx.url, options);
  function send(ctx, { status, headers, body }) {
    ctx.set(headers);
    ctx.body = isStream(body) ? toStream(body) : body;
    ctx.status = status;
  }
  const koa = new Koa();
  koa.silent = true;
  koa.use(async (ctx, next) => {
    watchHangUp(site, ctx, ctx.req);
    await site.before(ctx);
    await next().catch(async (error) => send(ctx, await site.handleError(error, ctx)));
  });
  koa.use(site.scopes.koa());
  koa.use(bodyParser());
  koa.use(async (ctx, next) => {
    if (ctx.query.refuse) {
      ctx.res.statusCode = Number(ctx.query.refuse);
      ctx.res.end('refused');
    }
    if (!ctx.res.writableEnded) await next();
  });
  koa.use(async (ctx) => {
    const name = ctx.path.slice(1);
    if (site.routeNames.includes(name)) send(ctx, await site.handle(name, ctx, ctx.request.body));
  });
  return { site, listener: koa.callback() };
}

export async function fastifySite(options, serverOptions) {
  const site = createSite((request) => request.url, options);
  function answer(reply, { status, headers, body }) {
    reply.code(status).headers(headers);
    return isStream(body) ? toStream(body) : (body ?? reply.send());
  }
  const fastify = Fastify(serverOptions);
  fastify.addHook('onRequest', async (request) => {
    watchHangUp(site, request, request.raw);
    await site.before(request);
  });
  await fastify.register(site.scopes.fastify());
  fastify.addHook('preHandler', async (request, reply) => {
    // With no `return reply`, so Fastify goes on unless `reply.sent`.
    if (request.query.refuse) reply.code(Number(request.query.refuse)).send('refused');
  });
  for (const name of site.routeNames) {
    const handler = async (request, reply) => answer(reply, await site.handle(name, request, request.body));
    fastify.route({ method: ['GET', 'POST'], url: `/${name}`, handler });
  }
  fastify.setErrorHandler(async (error, request, reply) => answer(reply, await site.handleError(error, request)));
  await fastify.ready();
  return { site, fastify };
}
