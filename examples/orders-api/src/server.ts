import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { z } from 'zod';
import { drainOnClose } from './drain.js';
import { toRefusal } from './http-errors.js';
import { newOrderSchema, type OrderService } from './order-service.js';
import { Refusal } from './refusal.js';
import type { services } from './services.js';

export function createServer({ container, logger }: { container: typeof services; logger: Logger }): FastifyInstance {
  const server = Fastify({ genReqId: () => randomUUID() });

  // A route replies only once this has settled, so after COMMIT: a commit that fails is never a success.
  function withOrders<T>(reply: FastifyReply, work: (orders: OrderService) => Promise<T>): Promise<T> {
    return container.withScope({ requestId: reply.request.id }, async (scope) => {
      const result = await work(await scope.resolveAsync('orders'));
      if (reply.request.socket.destroyed) throw new Refusal(499, 'The client hung up.');
      return result;
    });
  }

  server.post('/orders', async (request, reply) => {
    const newOrder = newOrderSchema.parse(request.body);
    const order = await withOrders(reply, (orders) => orders.place(newOrder));
    reply.code(201);
    return order;
  });

  server.get('/orders/:id', async (request, reply) => {
    const { id } = z.object({ id: z.uuid() }).parse(request.params);
    return withOrders(reply, (orders) => orders.find(id));
  });

  server.setErrorHandler((error, request, reply) => {
    const refusal = toRefusal(error);
    if (!refusal) logger.child({ requestId: request.id }).error({ err: error }, 'request failed');
    reply.code(refusal?.statusCode ?? 500).send({ error: refusal?.message ?? 'Internal error.' });
  });

  server.addHook('onRequest', async (request, reply) => void reply.header('x-request-id', request.id));
  drainOnClose(server);
  return server;
}
