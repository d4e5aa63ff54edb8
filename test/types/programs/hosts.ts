// Compiled, never run: the types beside those of Node and of real test runners.
import { createServer } from 'node:http';
import { mock } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { Container, isolate } from 'mortise-di';
import { expect, vi } from 'vitest';

interface Db {
  query(sql: string): Promise<string[]>;
}
declare class Users {
  constructor(deps: { db: Db });
}

// The signal of a `start` hook is Node's own.
const wiring = new Container().registerSingleton('users', Users).registerSingleton('server', () => createServer(), {
  start: (server, { signal }) => setTimeout(1, server.listen({ port: 0, signal }), { signal }),
});
await wiring.start({ only: ['server'], signal: AbortSignal.timeout(1) });

await using withVitest = await isolate(wiring, 'users', { mock: vi.fn });
withVitest.mocks.db.query.mockResolvedValue([]);
expect(withVitest.mocks.db.query).toHaveBeenCalled();
// @ts-expect-error A method keeps its own result.
export const wrong: number = await withVitest.mocks.db.query('');

const withNode = await isolate(wiring, 'users', { mock: () => mock.fn() });
export const calls: number = withNode.mocks.db.query.mock.callCount();
