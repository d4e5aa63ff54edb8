import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isolate } from 'mortise-di';
import { wiring } from './wiring.cjs';

const signup = (t) => isolate(wiring, 'signup', { mock: () => t.mock.fn() });
const callsOf = ({ mock }) => mock.calls.map((call) => call.arguments);

test('records the calls of members, at any depth, and of a service that is a function', async (t) => {
  const { unit, mocks } = await signup(t);

  assert.equal(await unit.join('ada@example.com'), 'welcomed');

  assert.deepEqual(callsOf(mocks.db.user.create), [[{ email: 'ada@example.com' }]]);
  assert.deepEqual(callsOf(mocks.log), [['ada@example.com joined']]);
  assert.equal(mocks.db.mock.callCount(), 0);
});

test('gives the answers that a test sets', async (t) => {
  const { unit, mocks } = await signup(t);
  mocks.db.user.find.mock.mockImplementationOnce(async () => ({ id: 1 }));

  assert.equal(await unit.join('ada@example.com'), 'already a member');
  assert.equal(await unit.join('ada@example.com'), 'welcomed');
});

test('is equal to itself alone, and is named in a failed assertion', async (t) => {
  const { unit, mocks } = await signup(t);

  assert.deepEqual({ db: unit.db }, { db: mocks.db });
  assert.throws(() => assert.deepEqual({ db: mocks.db.user }, { db: mocks.mailer }), /db\.user/);
});

test('records what the unit does when it is disposed', async (t) => {
  const { mocks, dispose } = await signup(t);

  await dispose();

  assert.equal(mocks.mailer.dispose.mock.callCount(), 1);
});

test('is no promise, and is not disposed when a provider hands it back', async (t) => {
  const { unit, mocks, dispose } = await isolate(wiring, 'users', { mock: () => t.mock.fn() });

  await dispose();

  assert.equal(await unit, mocks.db.user);
  assert.equal(mocks.db.user.dispose.mock.callCount(), 0);
});
