import { createServer } from './server.js';
import { services } from './services.js';

export const wiring = services.fork().registerSingleton('server', createServer, { stop: (server) => server.close() });
