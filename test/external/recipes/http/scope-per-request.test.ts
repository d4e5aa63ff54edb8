import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { ambient } from 'mortise-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { app } from './app.js';
import { gate, listen, outcome, query, rows } from './support/harness.js';
import { frameworks, type Site } from './support/servers.js';
import { transactions } from './support/transaction.js';

describe.each(Object.entries(frameworks))('a scope per request in %s', (_name, createServer) => {
  const serve = async (handle: Site['handle'], rest?: Partial<Site>) =>
    listen(await createServer({ handle, onError: async () => ({ status: 500, body: 'failed' }), ...rest }));

  it('commits a request that succeeds', async () => {
    const { post } = await serve(async (scope) => ({ status: 200, body: query(scope, 'insert') }));
    expect(await (await post()).text()).toBe('insert');
    expect(await outcome()).toEqual(['insert', 'commit']);
  });

  it('stays open until a streamed body has been read', async () => {
    const { post } = await serve(async (scope) => ({ status: 200, body: rows(scope, 3) }));
    expect(await (await post()).text()).toBe('row1row2row3');
    expect(await outcome()).toEqual(['row1', 'row2', 'row3', 'commit']);
  });

  it('is still open for the outer error handler', async () => {
    const { post } = await serve(() => Promise.reject(new Error('boom')), {
      onError: async (scope) => ({ status: 500, body: await setTimeout(10).then(() => query(scope, 'report')) }),
    });
    expect(await (await post()).text()).toBe('report');
    expect(await outcome()).toEqual(['report', 'rollback']);
  });

  it.each([404, 500] as const)('rolls back when the handler sets status %i without throwing', async (status) => {
    const { post } = await serve(async (scope) => ({ status, body: query(scope, 'insert') }));
    expect((await post()).status).toBe(status);
    expect(await outcome()).toEqual(['insert', 'rollback']);
  });

  it.each([500, 200] as const)(
    'rolls back when the handler throws and the error handler answers %i',
    async (status) => {
      const { post } = await serve(async (scope) => Promise.reject(new Error(query(scope, 'insert'))), {
        onError: async () => ({ status, body: 'sorry' }),
      });
      const response = await post();
      expect([response.status, await response.text()]).toEqual([status, 'sorry']);
      expect(await outcome()).toEqual(['insert', 'rollback']);
    },
  );

  it('waits for the handler, then rolls back, when the client hangs up', async () => {
    const slowWork = gate();
    const { post, seen } = await serve(async (scope) => {
      query(scope, 'first');
      await slowWork.opened;
      return { status: 200, body: query(scope, 'second') };
    });
    const client = new AbortController();
    post(client.signal).catch(() => {});
    await expect.poll(() => transactions.length).toBe(1);
    client.abort();
    await expect.poll(() => seen.hangUps).toBe(1);
    await setTimeout(20);
    slowWork.open();
    expect(await outcome()).toEqual(['first', 'second', 'rollback']);
  });

  it('rolls back when the client hangs up during a streamed body', async () => {
    const { post } = await serve(async (scope) => ({ status: 200, body: rows(scope, 2000) }));
    const client = new AbortController();
    await (await post(client.signal)).body?.getReader().read();
    client.abort();
    expect(await outcome()).toContain('rollback');
  });

  it('rolls back when a streamed body fails', async () => {
    const silenced = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => silenced.mockRestore());
    const { post } = await serve(async (scope) => {
      async function* failing() {
        yield* rows(scope, 2);
        throw new Error('boom');
      }
      return { status: 200, body: Readable.from(failing()) };
    });
    await post()
      .then((response) => response.text())
      .catch(() => {});
    expect(await outcome()).toEqual(['row1', 'row2', 'rollback']);
  });

  it('commits nothing for a client that hung up before the scope opened', async () => {
    const earlierMiddleware = gate();
    const { post, seen } = await serve(async (scope) => ({ status: 200, body: query(scope, 'insert') }), {
      before: () => earlierMiddleware.opened,
    });
    const withScope = vi.spyOn(app, 'withScope');
    onTestFinished(() => withScope.mockRestore());
    const client = new AbortController();
    post(client.signal).catch(() => {});
    await expect.poll(() => seen.requests).toBe(1);
    client.abort();
    await expect.poll(() => seen.hangUps).toBe(1);
    earlierMiddleware.open();
    await expect.poll(() => withScope.mock.settledResults).toMatchObject([{ type: 'rejected' }]);
    expect(transactions.flatMap(({ events }) => events)).not.toContain('commit');
  });

  it('ends every scope when a client hangs up on pipelined requests', async () => {
    const slowWork = gate();
    const { port, seen } = await serve(async (scope) => {
      const body = query(scope, 'insert');
      await slowWork.opened;
      return { status: 200, body };
    });
    const socket = connect(port, '127.0.0.1');
    socket.write('POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n'.repeat(2));
    await expect.poll(() => transactions.length).toBe(2);
    socket.destroy();
    await expect.poll(() => seen.hangUps).toBe(2);
    slowWork.open();
    await expect
      .poll(() => transactions.map(({ events }) => events.join()))
      .toEqual(['insert,rollback', 'insert,rollback']);
  });

  it('gives concurrent requests a scope each, which is the ambient one', async () => {
    const { post } = await serve(async (scope) => {
      const { requestId } = scope.resolve('transaction');
      await expect.poll(() => transactions.length).toBe(10);
      return { status: 200, body: String(app.resolve(ambient('requestId'))() === requestId) };
    });
    const bodies = await Promise.all(Array.from({ length: 10 }, async () => (await post()).text()));
    expect(bodies).toEqual(Array(10).fill('true'));
    expect(new Set(transactions.map(({ requestId }) => requestId)).size).toBe(10);
  });

  it('reports a commit that fails after the response', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { post } = await serve(async (scope) => {
      scope.resolve('transaction').failToCommit = true;
      return { status: 200, body: 'sent' };
    });
    expect((await post()).status).toBe(200);
    await expect.poll(() => logged.mock.calls).toMatchObject([[{ code: 'DISPOSE_FAILED' }]]);
  });
});
