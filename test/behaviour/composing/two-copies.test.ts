import * as first from 'mortise-di';
import { expect, it, vi } from 'vitest';
import { ledger, thrownBy } from '../support.js';

// An app that loads both the ESM and the CommonJS build has two copies of every class and helper.
vi.resetModules();

const second = await import('mortise-di');

it("recognises the other copy's errors", () => {
  expect(second.ContainerError).not.toBe(first.ContainerError);
  expect(thrownBy(() => new second.Container().resolve('ghost'))).toBeInstanceOf(first.ContainerError);
});

it("takes the other copy's helpers and Container key", () => {
  const app = new first.Container().registerValue('port', 80, { tags: ['ports'] });
  const { literal, optional, tagged, lazy } = second;
  expect(app.resolve([literal('port'), optional('ghost'), tagged('ports')])).toEqual(['port', undefined, [80]]);
  expect(app.resolve(lazy('port'))()).toBe(80);
  expect(app.resolve(second.Container)).toBe(app);
});

it("imports the other copy's container, and leaves its singletons to it", async () => {
  const { released, make } = ledger();
  const module = new second.Container()
    .registerSingleton('pool', () => make('pool'))
    .registerScoped('url', ({ port }) => `:${port}`)
    .decorate('url', (url) => `local${url}`);
  const app = new first.Container()
    .import(module)
    .registerValue('port', 80)
    .registerSingleton('borrowed', () => module.resolve('pool'));
  expect(app.createScope().resolve(['url', 'borrowed', 'pool'])).toMatchObject([
    'local:80',
    { id: 'pool1' },
    { id: 'pool2' },
  ]);
  await app.dispose();
  expect(released).toEqual(['pool2']);
});
