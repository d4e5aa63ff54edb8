import { type Context, Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { requestScopes } from 'mortise-di/http';
import { app } from './app.js';

const scopes = requestScopes(app, { values: (_c: Context) => ({ requestId: crypto.randomUUID() }) });
const server = new Hono();
server.use(scopes.hono());
server.post('/orders', async (c) => c.json(await scopes.of(c).resolve('orders').place(), 201));

server.get('/events', (c) => {
  const response = streamSSE(
    c,
    async (events) => {
      for await (const data of scopes.of(c).resolve('orders').lines()) await events.writeSSE({ data });
    },
    async (error) => void (c.error = error),
  );
  return scopes.stream(c, response);
});

export { server };
