/* global expect, it, jest */
const { wiring } = require('./wiring.cjs');

const failingAssertions = {
  toBe: (value) => expect(value).toBe(null),
  toBeUndefined: (value) => expect(value).toBeUndefined(),
  toEqual: (value) => expect(value).toEqual('other'),
  'toEqual an object': (value) => expect(value).toEqual({ deps: 1 }),
  toHaveBeenCalled: (value) => {
    const spy = jest.fn();
    spy(value);
    expect(spy).not.toHaveBeenCalled();
  },
};

it.each(Object.entries(failingAssertions))('a failing %s prints kept deps and builds nothing', (_name, assertion) => {
  const build = jest.fn();
  const signup = wiring.fork().registerSingleton('mailer', build, { replace: true }).resolve('signup');
  expect(() => assertion(signup)).toThrow(/deps/);
  expect(build).not.toHaveBeenCalled();
});
