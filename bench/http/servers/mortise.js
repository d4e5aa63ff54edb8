import { AsyncLocalStorage } from 'node:async_hooks';
import { Container } from 'mortise-di';
import { requestScopes } from 'mortise-di/http';
import { Config, Database, Products, Quotes, UnitOfWork } from '../services.js';

export async function mount(server, { context }) {
  const app = await new Container(context ? { context: new AsyncLocalStorage() } : {})
    .registerSingleton('config', Config, [])
    .registerSingleton('database', Database, [])
    .declareScoped('requestId')
    .registerScoped('unitOfWork', UnitOfWork, { inject: ['database', 'requestId'], dispose: (work) => work.close() })
    .registerScoped('products', Products, ['unitOfWork'])
    .registerScoped('quotes', Quotes, ['products', 'config', 'requestId'])
    .start();
  const scopes = requestScopes(app, { values: (request) => ({ requestId: request.id }) });
  await server.register(scopes.fastify());
  server.get('/quotes/:sku', (request) => scopes.of(request).resolve('quotes').quote(request.params.sku));
}
