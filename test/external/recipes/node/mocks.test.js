import assert from 'node:assert/strict';
import { it } from 'node:test';
import { Container } from 'mortise-di';
import { wiring } from './wiring.js';

it('welcomes a new user', async (t) => {
  const send = t.mock.fn();
  const app = await wiring.fork().override('mailer', { send }).start();
  t.after(() => app.dispose());
  await app.resolve('signup').register('new@example.com');
  assert.deepEqual(send.mock.calls[0].arguments, ['new@example.com']);
});

it('takes a mock function as a provider', async (t) => {
  const connect = t.mock.fn(async ({ url }) => ({ url }));
  const app = await new Container().registerValue('url', 'db://test').registerSingleton('db', connect).start();
  assert.deepEqual(app.resolve('db'), { url: 'db://test' });
  assert.equal(connect.mock.callCount(), 1);
});

it('takes a mock class as a provider', (t) => {
  class Clock {}
  const MockClock = t.mock.fn(Clock);
  assert.ok(new Container().registerSingleton('clock', MockClock).resolve('clock') instanceof Clock);
  assert.equal(MockClock.mock.callCount(), 1);
});
