import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify';
import { requestScopes } from 'mortise-di/http';
import type { Logger } from 'pino';
import { z } from 'zod';
import { toRefusal } from './http-errors.js';
import { newOrderSchema } from './order-service.js';
import type { services } from './services.js';

export function createServer({ container, logger }: { container: typeof services; logger: Logger }): FastifyInstance {
  const server = Fastify({ genReqId: () => randomUUID() });

  // These errors can come after the scope has ended, when the logger no longer knows the request.
  const logFailure = (error: unknown, request: FastifyRequest) =>
    logger.child({ requestId: request.id }).error({ err: error }, 'request failed');

  // A reply goes out only after COMMIT. If that fails, the error handler answers in its place.
  const scopes = requestScopes(container, {
    values: (request: FastifyRequest) => ({ requestId: request.id }),
    onError: logFailure,
  });

  server.addHook('onRequest', async (request, reply) => void reply.header('x-request-id', request.id));
  server.register(scopes.fastify());

  server.register(async (routes) => {
    routes.post('/orders', async (request, reply) => {
      const newOrder = newOrderSchema.parse(request.body);
      const orders = await scopes.of(request).resolveAsync('orders');
      reply.code(201);
      return orders.place(newOrder);
    });

    routes.get('/orders/:id', async (request) => {
      const { id } = z.object({ id: z.uuid() }).parse(request.params);
      const orders = await scopes.of(request).resolveAsync('orders');
      return orders.find(id);
    });
  });

  server.setErrorHandler((error, request, reply) => {
    const refusal = toRefusal(error);
    if (!refusal) logFailure(error, request);
    reply.code(refusal?.statusCode ?? 500).send({ error: refusal?.message ?? 'Internal error.' });
  });

  return server;
}
