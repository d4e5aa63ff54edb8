import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Config } from './config.js';

/** The server's port and connections. Closing waits for requests alone, where Fastify waits for quiet connections too. */
export class Listener {
  private readonly sockets = new Set<Socket>();
  private closing = false;

  constructor(
    private readonly fastify: FastifyInstance,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {
    fastify.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
    // A connection that was opened ahead of need, and has never sent a request.
    fastify.addHook('preClose', async () => {
      for (const socket of this.sockets) if (socket.bytesRead === 0) socket.destroy();
    });
    // One that is busy when closing begins, and would be kept alive afterwards.
    fastify.addHook('onSend', async (_request, reply) => {
      if (this.closing) reply.header('connection', 'close');
    });
    // The same, if its reply was already waiting for COMMIT.
    fastify.addHook('onResponse', async () => {
      if (this.closing) fastify.server.closeIdleConnections();
    });
  }

  async listen(): Promise<void> {
    const url = await this.fastify.listen({ host: this.config.HOST, port: this.config.PORT });
    this.logger.info({ url }, 'listening');
  }

  async close(): Promise<void> {
    this.closing = true;
    this.logger.info('shutting down');
    await this.fastify.close();
  }

  closeAllConnections(): void {
    this.fastify.server.closeAllConnections();
  }
}
