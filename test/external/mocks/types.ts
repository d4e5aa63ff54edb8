// Compiled and not run: a mocked method has its own signature and that of each runner's mock.
import { mock } from 'node:test';
import { jest } from '@jest/globals';
import { Container, isolate } from 'mortise-di';
import { vi } from 'vitest';

interface Db {
  user: { find(email: string): Promise<number> };
}

const wiring = new Container().strict().registerScoped('signup', ({ db }: { db: Db }) => ({ join: db.user.find }));

const inVitest = await isolate(wiring, 'signup', { mock: vi.fn });
inVitest.mocks.db.user.find.mockResolvedValue(1);
// @ts-expect-error `Db` has no such member.
void inVitest.mocks.db.users;

const inJest = await isolate(wiring, 'signup', { mock: jest.fn });
inJest.mocks.db.user.find.mockReturnValue(Promise.resolve(1));
// @ts-expect-error `Db` has no such member.
void inJest.mocks.db.user.save;

const inNode = await isolate(wiring, 'signup', { mock: () => mock.fn() });
inNode.mocks.db.user.find.mock.callCount() satisfies number;
inNode.unit.join('ada@example.com') satisfies Promise<number>;
