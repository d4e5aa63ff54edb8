import { randomUUID } from 'node:crypto';
import Koa, { type Context } from 'koa';
import { requestScopes } from 'mortise-di/http';
import { app } from './app.js';

const scopes = requestScopes(app, {
  values: (ctx: Context) => ({ requestId: ctx.get('x-request-id') || randomUUID() }),
});
const server = new Koa();
server.use(scopes.koa());
server.use(async (ctx) => {
  ctx.body = await scopes.of(ctx).resolve('orders').place();
});

export { server };
