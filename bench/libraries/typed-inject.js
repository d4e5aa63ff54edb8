import { createInjector, Scope } from 'typed-inject';
import { positionalFactory } from '../src/source.js';

export default function typedInject({ idiom }) {
  const factories = idiom === 'factory';
  function provide(injector, services) {
    for (const { key, provider, lifetime } of services) {
      const scope = lifetime === 'transient' ? Scope.Transient : Scope.Singleton;
      injector = factories
        ? injector.provideFactory(key, provider, scope)
        : injector.provideClass(key, provider, scope);
    }
    return injector;
  }
  return {
    dialect: {
      provider: factories ? positionalFactory : undefined,
      annotate: ({ provider, needs }) => (provider.inject = needs),
    },
    wire: ({ shared }) => {
      const injector = provide(createInjector(), shared);
      return { first: injector, last: injector };
    },
    handle: (service) => service.key,
    resolve: ({ last }, key) => last.resolve(key),
    // Each registration makes a child injector: the last resolves, and disposing the first disposes them all.
    openScope(app, request, { scoped }) {
      const first = app.last.provideValue('request', request);
      return { first, last: provide(first, scoped) };
    },
    closeScope: ({ first }) => first.dispose(),
  };
}
