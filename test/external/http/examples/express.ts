import { randomUUID } from 'node:crypto';
import express, { type Request } from 'express';
import { requestScopes } from 'mortise-di/http';
import { app } from './app.js';

const scopes = requestScopes(app, {
  values: (req: Request) => ({ requestId: req.get('x-request-id') ?? randomUUID() }),
});
const server = express();
server.use(scopes.express());
server.post(
  '/orders',
  scopes.handler(async (req, res) => {
    res.status(201).json(await scopes.of(req).resolve('orders').place());
  }),
);

export { server };
