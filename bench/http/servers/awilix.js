import { fastifyAwilixPlugin } from '@fastify/awilix';
import { asClass, asFunction, asValue, createContainer } from 'awilix';
import { Config, Database, Products, Quotes, UnitOfWork } from '../services.js';

const resolvers = {
  CLASSIC: () => ({ unitOfWork: asClass(UnitOfWork), products: asClass(Products), quotes: asClass(Quotes) }),
  PROXY: () => ({
    unitOfWork: asFunction(({ database, requestId }) => new UnitOfWork(database, requestId)),
    products: asFunction(({ unitOfWork }) => new Products(unitOfWork)),
    quotes: asFunction(({ products, config, requestId }) => new Quotes(products, config, requestId)),
  }),
};

export async function mount(server, { injectionMode }) {
  const { unitOfWork, products, quotes } = resolvers[injectionMode]();
  const container = createContainer({ injectionMode }).register({
    config: asClass(Config).singleton(),
    database: asClass(Database).singleton(),
    unitOfWork: unitOfWork.scoped().disposer((work) => work.close()),
    products: products.scoped(),
    quotes: quotes.scoped(),
  });
  await server.register(fastifyAwilixPlugin, { container });
  server.addHook('onRequest', (request, _reply, done) => {
    request.diScope.register('requestId', asValue(request.id));
    done();
  });
  server.get('/quotes/:sku', (request) => request.diScope.resolve('quotes').quote(request.params.sku));
}
