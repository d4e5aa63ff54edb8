import { Container, optional } from 'mortise-di';

class Orders {
  constructor({ db }) {
    this.db = db;
  }
}

const connect = async ({ url }) => `connected to ${url}`;
const base = () => new Container().registerValue('url', 'shop');

class Client {
  constructor({ retries = 3 }) {
    this.retries = retries;
  }
}

export async function asyncDependency() {
  const app = base().registerSingleton('db', connect).registerSingleton('orders', Orders);
  return (await app.resolveAsync('orders')).db;
}

export async function asyncDependencyWithList() {
  const app = base()
    .registerSingleton('db', connect)
    .registerSingleton('orders', Orders, [{ db: 'db' }]);
  return (await app.resolveAsync('orders')).db;
}

export async function asyncDependencyAfterStart() {
  const app = await base().registerSingleton('db', connect).registerSingleton('orders', Orders).start();
  return app.resolve('orders').db;
}

export async function asyncDependencyRegisteredLast() {
  const app = await base().registerSingleton('orders', Orders).registerSingleton('db', connect).start();
  return app.resolve('orders').db;
}

export function nameWithDefault() {
  return new Container().registerSingleton('client', Client).resolve('client').retries;
}

export function nameWithDefaultAndOptional() {
  const app = new Container().registerSingleton('client', Client, { inject: { retries: optional('retries') } });
  return app.resolve('client').retries;
}

export function missingKey() {
  return new Container()
    .registerSingleton('orders', Orders)
    .validate()
    .map(({ code }) => code);
}

export function missingKeyWithList() {
  return new Container()
    .registerSingleton('orders', Orders, [{ db: 'db' }])
    .validate()
    .map(({ code }) => code);
}

export async function asyncDependencyRegisteredLastWithList() {
  const app = await base()
    .registerSingleton('orders', Orders, [{ db: 'db' }])
    .registerSingleton('db', connect)
    .start();
  return app.resolve('orders').db;
}
