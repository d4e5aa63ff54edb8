import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { ContainerError, type ScopeOf } from 'mortise-di';
import { app } from './app.js';

export type Scope = ScopeOf<typeof app>;
export type Hold = <T>(work: () => T) => T;

/** Opens a scope that lasts until the response is over and all the work given to `hold` has ended. */
export function openScope(res: ServerResponse) {
  return new Promise<{ scope: Scope; hold: Hold }>((resolve, reject) => {
    const ended = app.withScope({ requestId: randomUUID() }, async (scope) => {
      const errors: unknown[] = [];
      const fail = (error: unknown) => void errors.push(error);
      const pending: Promise<unknown>[] = [sent(res).catch(fail)];
      const hold: Hold = (work) => {
        try {
          const result = scope.run(work);
          pending.push(Promise.resolve(result).catch(fail));
          return result;
        } catch (error) {
          fail(error);
          throw error;
        }
      };
      resolve({ scope, hold });
      for (const work of pending) await work;
      if (errors.length > 0 || res.statusCode >= 400) throw errors[0] ?? new Error(`Status ${res.statusCode}`);
    });
    ended.catch((error) => {
      reject(error); // matters only if the scope never opened, as during shutdown
      if (error instanceof ContainerError && error.code === 'DISPOSE_FAILED') console.error(error);
    });
  });
}

/** Watches the socket too: `finished(res)` misses a client that left early, or left with requests queued. */
function sent(res: ServerResponse) {
  const { socket } = res.req;
  return new Promise((resolve, reject) => {
    const hangUp = () => reject(new Error('The client hung up.'));
    if (socket.destroyed) return hangUp();
    socket.once('close', hangUp);
    res.once('finish', () => resolve(socket.off('close', hangUp)));
  });
}
