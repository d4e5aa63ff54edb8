import Fastify, { type FastifyRequest } from 'fastify';
import { requestScopes } from 'mortise-di/http';
import { app } from './app.js';

const scopes = requestScopes(app, { values: (request: FastifyRequest) => ({ requestId: request.id }) });
const server = Fastify();
await server.register(scopes.fastify());
server.post('/orders', (request) => scopes.of(request).resolve('orders').place());

export { server };
