import { className, pattern, positionalFactory } from '../src/source.js';

const destructuringFactory = ({ key, needs }) =>
  `async (${pattern(needs)}) => new ${className(key)}(${pattern(needs)})`;

export default async function mortise({ style, entry }) {
  const { Container } = await import(entry);
  const lists = style === 'lists';
  const asyncFactory = lists ? positionalFactory : destructuringFactory;
  return {
    dialect: {
      parameters: lists ? undefined : pattern,
      provider: (service) => (service.async ? asyncFactory(service) : className(service.key)),
    },
    wire({ services, scopeValue }, context) {
      const app = context ? new Container({ context }) : new Container();
      if (scopeValue) app.declareScoped(scopeValue.key);
      for (const { key, lifetime, provider, needs } of services) {
        const inject = lists ? needs : undefined;
        if (lifetime === 'singleton') app.registerSingleton(key, provider, inject);
        else if (lifetime === 'scoped') app.registerScoped(key, provider, inject);
        else app.registerTransient(key, provider, inject);
      }
      return app;
    },
    handle: (service) => service.key,
    resolve: (container, key) => container.resolve(key),
    resolveAsync: (container, key) => container.resolveAsync(key),
    openScope: (app, request) => app.createScope({ request }),
    closeScope: (scope) => scope.dispose(),
    withScope: (app, request, serve) => app.withScope({ request }, serve),
    forkWith: (wiring, key, fake) => wiring.fork().override(key, fake),
    validate: (app) => app.validate(),
    start: (app) => app.start(),
    dispose: (app) => app.dispose(),
  };
}
