import { className, construct, pattern, positionalFactory } from '../src/source.js';

const destructuringFactory = ({ key, needs }) =>
  `async (${pattern(needs)}) => new ${className(key)}(${pattern(needs)})`;

const classOr = (asyncFactory) => (service) => (service.async ? asyncFactory(service) : className(service.key));

const dialects = {
  lists: { provider: classOr(positionalFactory) },
  names: { provider: classOr(destructuringFactory), parameters: pattern },
  functions: {
    provider: (service) =>
      `${service.async ? 'async ' : ''}function (${pattern(service.needs)}) { return ${construct(service)}; }`,
  },
};

/** `packages` holds the main entry point of a build and, to generate code, its `mortise-di/compile`. */
export default async function mortise({ style, packages: [main, compiler] }) {
  const { Container } = await import(main);
  const options = compiler && { compile: (await import(compiler)).compile };
  const lists = style === 'lists';
  return {
    dialect: dialects[style],
    wire({ services, scopeValue }, context) {
      const app = new Container(context ? { ...options, context } : options);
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
