import { requestScopes } from 'mortise-di/http';
import { app } from './app.js';

const scopes = requestScopes(app, { values: (_request: Request) => ({ requestId: crypto.randomUUID() }) });

export default {
  fetch: scopes.fetch(async (request) => {
    const orders = scopes.of(request).resolve('orders');
    if (request.method === 'POST') return Response.json(await orders.place(), { status: 201 });
    return scopes.stream(request, new Response(orders.exportAsCsv()));
  }),
};
