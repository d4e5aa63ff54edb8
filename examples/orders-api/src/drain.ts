import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** Makes `close()` wait for requests alone. By itself it waits for two kinds of quiet connection to time out. */
export function drainOnClose(server: FastifyInstance): void {
  const sockets = new Set<Socket>();
  let closing = false;

  server.server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });

  // One that was opened ahead of need, and has never sent a request.
  server.addHook('preClose', async () => {
    closing = true;
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  });

  // One that is busy now, and would be kept alive afterwards.
  server.addHook('onSend', async (_request, reply) => {
    if (closing) reply.header('connection', 'close');
  });

  // The same, if its reply was already waiting for COMMIT.
  server.addHook('onResponse', async () => {
    if (closing) server.server.closeIdleConnections();
  });
}
