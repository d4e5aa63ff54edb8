import { once } from 'node:events';
import type { Server } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import type { Scope } from '../open-scope.js';
import { transactions } from './transaction.js';

/** Serves on a free loopback port until the test ends. */
export async function listen(server: Server) {
  transactions.length = 0;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The server has no port.');

  const seen = { requests: 0, hangUps: 0 };
  server.prependListener('request', ({ socket }) => {
    seen.requests++;
    socket.once('close', () => seen.hangUps++);
  });
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
  const post = (signal?: AbortSignal) => fetch(`http://127.0.0.1:${address.port}/`, { ...request, signal });
  return { port: address.port, seen, post };
}

export const query = (scope: Scope, name: string) => scope.resolve('transaction').query(name);

/** A body that goes on using the transaction after the handler has returned. */
export function rows(scope: Scope, count: number): Readable {
  const transaction = scope.resolve('transaction');
  async function* read() {
    for (let row = 1; row <= count; row++) {
      await setTimeout(10);
      yield Buffer.from(transaction.query(`row${row}`));
    }
  }
  return Readable.from(read(), { highWaterMark: 1 });
}

/** What happened to the one transaction of a test, once it has ended. */
export async function outcome(): Promise<string[]> {
  await expect.poll(() => transactions.map(({ ended }) => ended)).toEqual([true]);
  return transactions[0].events;
}

export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
