import { Config, Database, Products, Quotes, UnitOfWork } from '../services.js';

export function mount(server) {
  const config = new Config();
  const database = new Database();
  server.get('/quotes/:sku', async (request) => {
    const unitOfWork = new UnitOfWork(database, request.id);
    try {
      return await new Quotes(new Products(unitOfWork), config, request.id).quote(request.params.sku);
    } finally {
      unitOfWork.close();
    }
  });
}
