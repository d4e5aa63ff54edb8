import type { FastifyInstance } from 'fastify';
import { openScope, type Hold, type Scope } from './open-scope.js';

declare module 'fastify' {
  interface FastifyRequest {
    scope: Scope;
    hold: Hold;
  }
}

export function scopePerRequest(server: FastifyInstance) {
  server.decorateRequest('scope').decorateRequest('hold');
  server.addHook('onRequest', async (request, reply) => {
    Object.assign(request, await openScope(reply.raw));
  });
  server.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (request, reply) {
      return request.hold(() => handler.call(this, request, reply));
    };
  });
}
