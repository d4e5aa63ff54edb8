import { Container, lazy } from 'mortise-di';
import { expect, it } from 'vitest';
import { coldAndWarm, flush } from '../support.js';

it('sees an override that an earlier dependency of the same build made', () => {
  const app = new Container()
    .registerSingleton('setup', ({ container }) => void container.override('db', 'fake'))
    .registerSingleton('db', () => 'real')
    .registerSingleton('api', ({ setup, db }) => db);
  expect(app.resolve('api')).toBe('fake');
});

it("sees a scope's registration that an earlier dependency of the same build made", () => {
  const app = new Container()
    .registerScoped('setup', ({ container }) => void container.registerValue('db', 'own'))
    .registerScoped('db', () => 'inherited')
    .registerScoped('api', ({ setup, db }) => db);
  expect(coldAndWarm(() => app.createScope().resolve('api'))).toEqual(['own', 'own', 'own', 'own']);
});

it('builds with what a provider registers in its scope, on any build', () => {
  let scope;
  let registers = false;
  const app = new Container()
    .registerTransient('setup', () => void (registers && scope.registerValue('db', 'own')))
    .registerTransient('db', () => 'inherited')
    .registerTransient('api', ({ setup, db }) => db);
  const request = () => (scope = app.createScope()).resolve('api');
  coldAndWarm(request);
  registers = true;
  expect(request()).toBe('own');
});

it('drops a service whose transient read a key after their scope was changed in mid-build', async () => {
  const app = new Container()
    .registerValue('config', 'old')
    .registerTransient('client', async (deps) => flush().then(() => ({ config: deps.config })))
    .registerScoped('api', ({ client }) => ({ client }));
  const scope = app.createScope();
  const building = scope.resolveAsync('api');
  scope.registerValue('extra', 1);
  await building;
  app.override('config', 'new');
  expect((await scope.resolveAsync('api')).client.config).toBe('new');
});

it('drops a service whose transient first called its lazy after their scope was changed', () => {
  const app = new Container()
    .registerValue('config', 'old')
    .registerTransient('client', (getConfig) => ({ getConfig }), [lazy('config')])
    .registerScoped('api', ({ client }) => ({ client }));
  const scope = app.createScope();
  const api = scope.resolve('api');
  scope.registerValue('extra', 1);
  api.client.getConfig();
  app.override('config', 'new');
  expect(scope.resolve('api')).not.toBe(api);
});
