import { Container } from 'mortise-di';
import { expect, it, vi } from 'vitest';
import { Mailer, Signup } from './wiring.js';

const failingAssertions: Record<string, (value: object) => void> = {
  toBe: (value) => expect(value).toBe(null),
  toBeUndefined: (value) => expect(value).toBeUndefined(),
  toEqual: (value) => expect(value).toEqual('other'),
  'toEqual an object': (value) => expect(value).toEqual({ deps: 1 }),
  toHaveBeenCalled: (value) => {
    const spy = vi.fn();
    spy(value);
    expect(spy).not.toHaveBeenCalled();
  },
};

it.each(Object.entries(failingAssertions))('a failing %s prints kept deps and builds nothing', (_name, assertion) => {
  const build = vi.fn(() => new Mailer());
  const signup = new Container()
    .registerSingleton('mailer', build)
    .registerSingleton('signup', Signup)
    .resolve('signup');
  expect(() => assertion(signup)).toThrow(expect.objectContaining({ name: 'AssertionError' }));
  expect(build).not.toHaveBeenCalled();
});
