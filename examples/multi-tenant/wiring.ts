import { once } from 'node:events';
import type { Server } from 'node:http';
import { createApiServer } from './server.js';
import { services } from './services.js';
import { Tenants } from './tenants.js';

const listen = (server: Server) => once(server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1'), 'listening');

export const wiring = services
  .fork()
  .registerValue('config', { idleMs: 60_000 })
  .registerValue('onError', (error: unknown) => console.error(error))
  .registerSingleton('tenants', Tenants, ['container', 'config', 'onError'])
  .registerSingleton('server', createApiServer, { start: listen, stop: (server) => server.close() });
