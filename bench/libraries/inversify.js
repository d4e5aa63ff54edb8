import 'reflect-metadata';
import { Container, decorate, inject, injectable } from 'inversify';
import { className, positionalFactory } from '../src/source.js';

const dispose = (service) => service.dispose();

export default function inversify({ idiom, jitless }) {
  function bind(container, services) {
    for (const { key, Class, provider, needs, lifetime, disposable } of services) {
      const syntax = container.bind(key);
      const binding = provider === Class ? syntax.to(Class) : syntax.toResolvedValue(provider, needs);
      if (lifetime === 'transient') continue;
      const cached = binding.inSingletonScope();
      if (disposable) cached.onDeactivation(dispose);
    }
    return container;
  }
  return {
    dialect: {
      provider: (service) =>
        idiom === 'factory' || service.async ? positionalFactory(service) : className(service.key),
      annotate({ Class, needs }) {
        needs.forEach((need, position) => decorate(inject(need), Class, position));
        decorate(injectable(), Class);
      },
    },
    wire: ({ shared }) => bind(new Container({ jitless }), shared),
    handle: (service) => service.key,
    resolve: (container, key) => container.get(key),
    // Its own request scope lasts one `get`, takes no value and deactivates nothing, so a request is a child container.
    openScope(app, request, { scoped }) {
      const scope = new Container({ parent: app, jitless });
      scope.bind('request').toConstantValue(request);
      return bind(scope, scoped);
    },
    closeScope: (scope) => scope.unbindAll(),
    start: (app, lastLayer) => Promise.all(lastLayer.map(({ key }) => app.getAsync(key))),
  };
}
