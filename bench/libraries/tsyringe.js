import 'reflect-metadata';
import tsyringe from 'tsyringe';
import { construct } from '../src/source.js';

const { container, inject, injectable, instanceCachingFactory, Lifecycle } = tsyringe;

const options = {
  singleton: { lifecycle: Lifecycle.Singleton },
  scoped: { lifecycle: Lifecycle.ContainerScoped },
  transient: { lifecycle: Lifecycle.Transient },
};

export default ({ idiom }) => ({
  dialect: {
    provider: (service) => `(c) => ${construct(service, (need) => `c.resolve('${need}')`)}`,
    // What `@injectable()` and `@inject(key)` compile to.
    annotate({ Class, needs }) {
      needs.forEach((need, position) => inject(need)(Class, undefined, position));
      injectable()(Class);
    },
  },
  wire({ services }) {
    // The global container stays empty: a child of it is the only way to a new one.
    const app = container.createChildContainer();
    for (const { key, Class, provider, lifetime } of services) {
      // What a factory makes is never disposed, so scoped services are classes in both idioms.
      if (idiom === 'class' || lifetime === 'scoped') app.register(key, { useClass: Class }, options[lifetime]);
      else app.register(key, { useFactory: lifetime === 'singleton' ? instanceCachingFactory(provider) : provider });
    }
    return app;
  },
  handle: (service) => service.key,
  resolve: (container, key) => container.resolve(key),
  openScope: (app, request) => app.createChildContainer().register('request', { useValue: request }),
  closeScope: (scope) => scope.dispose(),
});
