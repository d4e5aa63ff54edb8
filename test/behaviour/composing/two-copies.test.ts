import * as first from 'mortise-di';
import { describe, expect, it, vi } from 'vitest';
import { coldAndWarm, ledger, thrownBy } from '../support.js';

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

describe.each([
  ['first', first, second],
  ['second', second, first],
])('an app of the %s copy', (_, own, other) => {
  const storageOf = ({ Container }, make) =>
    new Container().registerSingleton('pool', () => make('pool')).registerSingleton('db', ({ pool }) => ({ pool }));
  const userOf = ({ Container }, storage, name) =>
    new Container().import(storage).registerSingleton(name, ({ db }) => ({ db }));

  it("gives its keys to the deps object, the container and the decorator of the other copy's provider", () => {
    const module = new other.Container()
      .registerValue('repo', 'real')
      .registerTransient('seen', (deps) => [deps.repo, deps.container.createScope().resolve('repo')])
      .decorate('seen', (seen, { repo }) => [...seen, repo]);
    const app = new own.Container().import(module);

    coldAndWarm(() => expect(app.resolve('seen')).toEqual(['real', 'real', 'real']));
    expect(app.override('repo', 'fake').resolve('seen')).toEqual(['fake', 'fake', 'fake']);
  });

  it('has a module once that arrives through modules of both copies', async () => {
    const { built, make } = ledger();
    const storage = storageOf(other, make);

    const app = await new own.Container()
      .import(userOf(own, storage, 'billing'))
      .import(userOf(other, storage, 'shipping'))
      .start();

    expect(built).toEqual(['pool1']);
    expect(app.resolve('billing').db).toBe(app.resolve('shipping').db);
    expect(app.keys()).toEqual(['pool', 'db', 'billing', 'shipping']);
  });

  it('has a service isolated by the other copy', async () => {
    const app = new own.Container().import(userOf(other, storageOf(own, ledger().make), 'billing'));
    const { unit, mocks } = await other.isolate(app, 'billing', { mock: vi.fn });
    expect(vi.isMockFunction(unit.db)).toBe(true);
    expect(unit.db).toBe(mocks.db);
  });
});
