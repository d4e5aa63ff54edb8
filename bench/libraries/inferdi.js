import { Container } from '@inferdi/inferdi';
import { construct } from '../src/source.js';

const factory = (service) => `(c) => ${construct(service, (need) => `c.get('${need}')`)}`;

export default ({ idiom, strict }) => ({
  dialect: idiom === 'factory' ? { provider: factory } : {},
  wire({ services }) {
    const app = new Container({ strict });
    if (idiom === 'factory') {
      for (const { key, provider, lifetime } of services) app.registerFactory(key, provider, lifetime);
    } else {
      for (const { key, Class, needs, lifetime } of services) app.registerClass(key, Class, needs, lifetime);
    }
    return app;
  },
  handle: (service) => service.key,
  resolve: (container, key) => container.get(key),
  openScope: (app, request) => app.createScope().registerValue('request', request),
  closeScope: (scope) => scope.dispose(),
});
