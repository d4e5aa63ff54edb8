import { Container } from 'mortise-di';
import { expect, it, vi } from 'vitest';
import { Mailer, Signup, wiring } from './wiring.js';

it('welcomes a new user', async () => {
  const send = vi.fn();
  await using app = await wiring.fork().override('mailer', { send }).start();
  await app.resolve('signup').register('new@example.com');
  expect(send).toHaveBeenCalledWith('new@example.com');
});

it('leaves the shared wiring as it was', () => {
  wiring.fork().override('mailer', { send: vi.fn() });
  expect(wiring.fork().resolve('mailer')).toBeInstanceOf(Mailer);
});

it('gives a mock function that overrides a service as it is', () => {
  const now = vi.fn(() => 7);
  const app = new Container().registerValue('now', Date.now).override('now', now);
  expect(app.resolve('now')).toBe(now);
  expect(now).not.toHaveBeenCalled();
});

it('takes a mock function as a provider', () => {
  const connect = vi.fn((url: string) => ({ url }));
  const app = new Container().registerValue('url', 'db://test').registerSingleton('db', connect, ['url']);
  expect(app.resolve('db')).toEqual({ url: 'db://test' });
  expect(connect).toHaveBeenCalledExactlyOnceWith('db://test');
});

it('takes a mock class as a provider', () => {
  const MockMailer = vi.fn(
    class {
      send = vi.fn();
    },
  );
  const app = new Container().registerSingleton('mailer', MockMailer);
  expect(app.resolve('mailer')).toBeInstanceOf(MockMailer);
});

it('takes a class from an automocked module as a provider', async () => {
  const mocked = await vi.importMock<typeof import('./wiring.js')>('./wiring.js');
  const app = new Container().registerSingleton('mailer', mocked.Mailer).registerSingleton('signup', Signup);
  await app.resolve('signup').register('new@example.com');
  expect(app.resolve('mailer').send).toHaveBeenCalledWith('new@example.com');
});
