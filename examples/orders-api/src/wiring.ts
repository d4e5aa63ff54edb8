import { Listener } from './listener.js';
import { createServer } from './server.js';
import { services } from './services.js';

export const wiring = services
  .fork()
  .registerSingleton('server', createServer)
  .registerSingleton('listener', Listener, {
    inject: ['server', 'config', 'logger'],
    start: (listener) => listener.listen(),
    stop: (listener) => listener.close(),
    abort: (listener) => listener.closeAllConnections(),
  });
