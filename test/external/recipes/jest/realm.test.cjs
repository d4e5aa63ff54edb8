/* global expect, it, jest */
const fs = require('node:fs/promises');
const { Container, ContainerError } = require('mortise-di');

it("awaits a promise from Node's own realm", async () => {
  expect(fs.stat(__filename)).not.toBeInstanceOf(Promise);
  const app = await new Container().registerSingleton('stats', () => fs.stat(__filename)).start();
  expect(app.resolve('stats').isFile()).toBe(true);
});

it("takes a plain object from Node's own realm as an inject map", () => {
  const inject = structuredClone({ port: 'devPort' });
  const app = new Container().registerValue('devPort', 80).registerSingleton('url', ({ port }) => port, { inject });
  expect(app.resolve('url')).toBe(80);
});

it.each(['dispose', 'asyncDispose'])('detects Symbol.%s', async (name) => {
  expect(typeof Symbol[name]).toBe('symbol');
  const close = jest.fn();
  const app = await new Container().registerSingleton('resource', () => ({ [Symbol[name]]: close })).start();
  await app.dispose();
  expect(close).toHaveBeenCalledTimes(1);
});

it("closes a file handle from Node's own realm", async () => {
  const app = await new Container().registerSingleton('file', () => fs.open(__filename)).start();
  const file = app.resolve('file');
  await app[Symbol.asyncDispose]();
  expect(file.fd).toBe(-1);
});

it('throws errors that Jest recognises', () => {
  expect(() => new Container().resolve('db')).toThrow(ContainerError);
  expect(() => new Container().resolve('db')).toThrow(Error);
});
