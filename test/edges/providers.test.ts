import { Container } from 'mortise-di';
import { describe, expect, it } from 'vitest';
import { fromSource } from './support.js';

const build = (provider, options?) =>
  new Container().registerValue('port', 80).registerSingleton('service', provider, options).resolve('service');

describe('a proxy', () => {
  it('of a class gets new', () => {
    class Server {
      constructor({ port }) {
        this.port = port;
      }
    }
    expect(build(new Proxy(Server, {}))).toEqual({ port: 80 });
  });

  it('of a plain function is called', () => {
    expect(build(new Proxy(fromSource('function (deps) { return deps.port }'), {}))).toBe(80);
  });
});

describe('a subclass compiled to ES5', () => {
  const subclassOf = (Base, body) => Object.setPrototypeOf(fromSource(`function Sub() { ${body} }`, { Base }), Base);

  it('gets the deps object for a parameter with a default, though its base takes nothing', () => {
    const Sub = subclassOf(fromSource('function Base() {}'), 'this.port = arguments[0].port');
    expect(build(Sub).port).toBe(80);
  });

  it('gets nothing if its base is a built-in', () => {
    expect(build(subclassOf(Map, 'this.count = arguments.length')).count).toBe(0);
  });
});
