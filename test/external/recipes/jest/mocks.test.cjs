/* global expect, it, jest */
const { Container } = require('mortise-di');
const { wiring } = require('./wiring.cjs');

it('welcomes a new user', async () => {
  const send = jest.fn();
  const app = await wiring.fork().override('mailer', { send }).start();
  await app.resolve('signup').register('new@example.com');
  expect(send).toHaveBeenCalledWith('new@example.com');
  await app.dispose();
});

it('takes a mock function as a provider', async () => {
  const connect = jest.fn().mockResolvedValue('connection');
  const app = new Container().registerValue('url', 'db://test').registerSingleton('db', connect, ['url']);
  expect(await app.resolveAsync('db')).toBe('connection');
  expect(connect.mock.calls).toEqual([['db://test']]);
});

it('takes a class from an automocked module as a provider', async () => {
  const { Mailer } = jest.createMockFromModule('./mailer.cjs');
  const app = wiring.fork().registerSingleton('mailer', Mailer, { replace: true });
  await app.resolve('signup').register('new@example.com');
  expect(app.resolve('mailer')).toBeInstanceOf(Mailer);
  expect(app.resolve('mailer').send).toHaveBeenCalledWith('new@example.com');
});

it('starts and shuts down under fake timers', async () => {
  const dispose = jest.fn();
  jest.useFakeTimers();
  try {
    const app = await new Container().registerSingleton('db', async () => ({ dispose })).start();
    await app.dispose();
  } finally {
    jest.useRealTimers();
  }
  expect(dispose).toHaveBeenCalledTimes(1);
});
