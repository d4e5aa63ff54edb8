import { asClass, asFunction, asValue, createContainer, InjectionMode, Lifetime } from 'awilix';
import { pattern, positionalFactory } from '../src/source.js';

const idioms = {
  classic: { injectionMode: InjectionMode.CLASSIC, as: asClass, dialect: {} },
  proxy: { injectionMode: InjectionMode.PROXY, as: asClass, dialect: { parameters: pattern } },
  factory: { injectionMode: InjectionMode.CLASSIC, as: asFunction, dialect: { provider: positionalFactory } },
};

const lifetimes = { singleton: Lifetime.SINGLETON, scoped: Lifetime.SCOPED, transient: Lifetime.TRANSIENT };
const dispose = (service) => service.dispose();

export default function awilix({ idiom }) {
  const { injectionMode, as, dialect } = idioms[idiom];
  return {
    dialect,
    wire({ services }) {
      const app = createContainer({ injectionMode });
      for (const { key, provider, lifetime, disposable } of services) {
        app.register(key, as(provider, { lifetime: lifetimes[lifetime], dispose: disposable ? dispose : undefined }));
      }
      return app;
    },
    handle: (service) => service.key,
    resolve: (container, key) => container.resolve(key),
    openScope: (app, request) => app.createScope().register('request', asValue(request)),
    closeScope: (scope) => scope.dispose(),
  };
}
