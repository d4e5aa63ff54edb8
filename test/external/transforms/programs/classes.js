import { Container } from 'mortise-di';
import { EventEmitter } from 'node:events';

class OnlyFields {
  constructor({ db }) {
    this.db = db;
  }
}

class OnlyMethods {
  ping() {
    return 'pong';
  }
}

class Positional {
  constructor(db, port) {
    this.address = `${db}:${port}`;
  }
}

class Empty {}
class Child extends OnlyFields {}
class Grandchild extends Child {}
class MethodsChild extends OnlyMethods {}
class PositionalChild extends Positional {}
class Emitter extends EventEmitter {}

class OwnDeps extends OnlyMethods {
  constructor({ db }) {
    super();
    this.db = db;
  }
}

// In ES5 this declares no parameter and reads `arguments`, as an empty subclass does.
class DefaultedDeps extends OnlyMethods {
  constructor({ db } = {}) {
    super();
    this.db = db;
  }
}

function build(Class, inject) {
  const app = new Container().registerValue('db', 'db').registerValue('port', 80);
  const service = app.registerSingleton('service', Class, inject).resolve('service');
  return service instanceof Class ? { ...service } : `not an instance: ${service}`;
}

export const onlyFields = () => build(OnlyFields);
export const onlyMethods = () => build(OnlyMethods);
export const child = () => build(Child);
export const grandchild = () => build(Grandchild);
export const methodsChild = () => build(MethodsChild);
export const positionalChild = () => build(PositionalChild, ['db', 'port']);
export const emitter = () => build(Emitter)._eventsCount;
export const ownDeps = () => build(OwnDeps);
export const defaultedDeps = () => build(DefaultedDeps);
export const empty = () => build(Empty);
export const emptyWithArrow = () =>
  new Container().registerSingleton('service', () => new Empty()).resolve('service') instanceof Empty;
export const onlyFieldsName = () => OnlyFields.name;
export const childWithoutDb = () => typeof new Container().registerSingleton('service', Child).resolve('service').db;
