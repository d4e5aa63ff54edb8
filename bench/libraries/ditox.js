import { createContainer, injectableClass, token } from 'ditox';
import { className, construct } from '../src/source.js';

const providers = {
  class: ({ key, needs }) => `injectableClass(${[className(key), ...needs.map((need) => `${need}Token`)]})`,
  factory: (service) => `(c) => ${construct(service, (need) => `c.resolve(${need}Token)`)}`,
};

const options = { singleton: { scope: 'singleton' }, scoped: { scope: 'scoped' }, transient: { scope: 'transient' } };
const disposing = { scope: 'scoped', onRemoved: (service) => service.dispose() };

function bind(container, services) {
  for (const { token, provider, lifetime, disposable } of services) {
    container.bindFactory(token, provider, disposable ? disposing : options[lifetime]);
  }
  return container;
}

export default ({ idiom }) => ({
  dialect: { imports: { injectableClass, token }, token: ({ key }) => `token('${key}')`, provider: providers[idiom] },
  wire: ({ shared }) => bind(createContainer(), shared),
  handle: (service) => service.token,
  resolve: (container, token) => container.resolve(token),
  // A scoped service is cached where its factory is bound, so each scope binds its own.
  openScope(app, request, { scoped, scopeValue }) {
    const scope = createContainer(app);
    scope.bindValue(scopeValue.token, request);
    return bind(scope, scoped);
  },
  closeScope: (scope) => scope.removeAll(),
});
