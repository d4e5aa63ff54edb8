import { wiring } from './wiring.js';

const app = await wiring.start();
const { config, logger, server } = app.export();

try {
  const url = await server.listen({ host: config.HOST, port: config.PORT });
  const signal = new Promise((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));
  logger.info({ url }, 'listening');
  logger.info({ signal: await signal }, 'shutting down');
} finally {
  const deadline = AbortSignal.timeout(config.SHUTDOWN_TIMEOUT_MS);
  // A client that never finishes its request would keep the process alive.
  deadline.addEventListener('abort', () => server.server.closeAllConnections());
  // Stops the server, waits for the requests in flight, then closes the pool.
  await app.dispose({ signal: deadline });
  logger.info({ timedOut: deadline.aborted }, 'stopped');
}
